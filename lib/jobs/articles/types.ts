import type { Layout } from '../../formats/articles/article';
import type { ArticlesDetails, Counts, Sample } from '../../report/articles-report';
import type { WordCounts } from '../../spelling/tally';
import type { ArticlesOptions } from './options';

/** What one task found. */
export interface ArticlesResult {
  /** Counted as they are read, apart from `counts`, so that commit can tell if one went missing. */
  readonly records: number;
  readonly counts: Counts;
  readonly words: number;
  readonly misspelled: number;
  readonly histogram: readonly number[];
  readonly commonest: WordCounts;
  readonly samples: readonly Sample[];
}

export interface ArticlesTypes {
  options: ArticlesOptions;
  setup: { readonly layout: Layout; readonly warnings: readonly string[] };
  work: undefined;
  result: ArticlesResult;
  details: ArticlesDetails;
}
