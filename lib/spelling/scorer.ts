import { Kernel } from './loaded-kernel';
import type { WordLists } from './word-lists';
import { keyOf, type Score, TOKEN, wordOf, type WordRule } from './word-rule';

/** A misspelled word, and where in its text it stands, in UTF-16 units. */
export interface Misspelling {
  readonly word: string;
  /** The word as the dictionary would list it. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

/** A dozen or so whole tokens. Most hold no misspelling, and one call to the kernel clears them all. */
const STRETCH = /[^]{1,80}[^ ]*/g;

/** Scores texts one at a time, on the kernel. */
export class Scorer {
  private readonly rule: WordRule;

  constructor(
    lists: WordLists,
    private readonly kernel = new Kernel(lists),
  ) {
    this.rule = lists.rule;
  }

  score(text: Uint8Array | string): Score {
    const { exports } = this.kernel;
    exports.score(...this.kernel.putText(text), false);
    return { words: exports.wordCount(), misspelled: exports.misspelledCount() };
  }

  /** A text's misspelled words in order, up to a limit. */
  misspellings(text: string, limit = Infinity): Misspelling[] {
    const found: Misspelling[] = [];
    for (const stretch of text.matchAll(STRETCH)) {
      if (this.score(stretch[0]).misspelled === 0) continue;
      for (const { 0: token, index } of stretch[0].matchAll(TOKEN)) {
        if (this.score(token).misspelled === 0) continue;
        const word = wordOf(token, this.rule)!;
        const start = stretch.index + index + token.indexOf(word);
        found.push({ word, key: keyOf(word, this.rule), start, end: start + word.length });
        if (found.length === limit) return found;
      }
    }
    return found;
  }
}
