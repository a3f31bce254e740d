import type { FormatName } from '../formats/articles/article';

/** The articles job's own fields of `_report.json`. */
export interface ArticlesDetails {
  readonly counts: Counts;
  readonly format: FormatName;
  readonly threshold: number;
  readonly words: number;
  readonly misspelled: number;
  /**
   * 101 counts of good and bad articles, by their share of misspelled words rounded up to a whole percentage.
   * So a threshold of n would keep exactly the sum of entries 0 to n.
   */
  readonly histogram: readonly number[];
  readonly misspellings: readonly CommonMisspelling[];
  /** Each task passes on only its commonest words, so a count above may be short by this much. 0: all are exact. */
  readonly misspellingsUndercount: number;
  readonly samples: readonly Sample[];
}

export interface Counts {
  readonly good: number;
  readonly bad: number;
  readonly empty: number;
  readonly rejected: number;
}

export interface CommonMisspelling {
  readonly word: string;
  readonly count: number;
  /** Empty for a word that is only missing from the lexicon. */
  readonly corrections: readonly string[];
}

export interface Sample {
  readonly verdict: 'good' | 'bad';
  readonly id: string | null;
  readonly source: string;
  readonly offset: number;
  readonly words: number;
  readonly misspelled: number;
  /** A stretch of the text around its first misspelling. */
  readonly excerpt: string;
  /** Where the misspelled words are in the excerpt, in UTF-16 units. */
  readonly marks: readonly (readonly [start: number, end: number])[];
}
