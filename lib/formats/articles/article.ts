import type { Framing } from '../records';
import type { Source } from '../source';

export const ARTICLE_FORMATS = ['lines', 'jsonl', 'csv', 'wet'] as const;
export type FormatName = (typeof ARTICLE_FORMATS)[number];

/** How the articles of a run are laid out. It is stored in the plan. */
export type Layout =
  | { readonly format: 'lines' }
  | { readonly format: 'jsonl'; readonly textField: string }
  | CsvLayout
  | { readonly format: 'wet' };

export interface CsvLayout {
  readonly format: 'csv';
  readonly delimiter: string;
  /** The header row as typed. */
  readonly header: string;
  readonly columns: readonly string[];
  readonly textColumn: number;
}

export interface Article {
  /** As typed. Null if the record has none. */
  readonly id: string | null;
  readonly text: Buffer | string;
  /** What goes into the output, before the format's `ending`. */
  readonly record: Buffer;
}

export interface Unusable {
  readonly reason: string;
  readonly record: Buffer;
}

export interface ArticleFormat {
  /** Absent where a record is a line. */
  readonly framing?: Framing;
  /** What every part starts with. */
  readonly preamble: string;
  /** What follows every record. ASCII. */
  readonly ending: string;
  /** Takes a line without its end, or what `framing` found. Undefined if that is no record, as a blank line is not. */
  parse(bytes: Buffer): Article | Unusable | undefined;
}

/** The fields that may name an article, best first. */
export const ID_FIELDS = ['id', 'article_id', 'doc_id', 'url'] as const;

/** What was found out about one file. */
export interface Detected {
  /** With `start` past any header. */
  readonly source: Source;
  /** Absent for a blank file, which fits any layout. */
  readonly layout?: Layout;
  readonly notes?: readonly string[];
}

/** How many lines a header may be from the top. */
export const HEADER_DEPTH = 10;
