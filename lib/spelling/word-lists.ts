import type { WordRule } from './word-rule';

/** Words in the form that the kernel indexes: UTF-8, each followed by LF. Repeats do no harm. */
export type WordList = Buffer;

/** All that it takes to score a text. */
export interface WordLists {
  readonly rule: WordRule;
  readonly misspellings: WordList;
  readonly lexicon?: WordList;
}

export function wordListOf(keys: readonly string[]): WordList {
  return Buffer.from(keys.length > 0 ? `${keys.join('\n')}\n` : '');
}
