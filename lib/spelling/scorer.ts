import { Kernel } from './loaded-kernel';
import type { WordLists } from './word-lists';
import { keyOf, type Score, type WordRule } from './word-rule';

/** A misspelled word, and where in its text it stands, in UTF-16 units. */
export interface Misspelling {
  readonly word: string;
  /** The word as the dictionary would list it. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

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
    const [first, last] = this.kernel.putText(text);
    const { exports, bytes } = this.kernel;
    const unitsIn = (from: number, to: number): number => bytes.toString('utf8', from, to).length;
    for (let at = first, end = 0; found.length < limit;) {
      const wordAt = exports.findMisspelling(at, last);
      if (wordAt === 0) break;
      const start = end + unitsIn(at, wordAt);
      at = exports.endOfMisspelling();
      end = start + unitsIn(wordAt, at);
      const word = text.slice(start, end);
      found.push({ word, key: keyOf(word, this.rule), start, end });
    }
    return found;
  }
}
