import type { Span } from '../../formats/lines';
import type { Sniffed, Source } from '../../formats/source';
import type { Batch } from '../step';

export interface FileOptions {
  /** Such as `windows-1251`. By default it is found from each file's first bytes. */
  readonly encoding?: string;
}

/** How one file is to be read, as decided once from its head. It must survive JSON. */
export interface Inspection<Layout> {
  readonly source: Source;
  readonly layout: Layout;
  readonly notes?: readonly string[];
  /** Set for CSV, which may be cut only where no quote is open. */
  readonly delimiter?: string;
}

export interface OpenFile<Layout = unknown> {
  readonly source: Source;
  readonly layout: Layout;
  /** Whole lines. For CSV, the first starts a record and the last ends one. */
  readonly blocks: AsyncIterable<Span>;
  /** Sets a record aside. `reason` is one of a few fixed phrases. */
  readonly reject: (record: Span, reason: string) => void;
}

/** Turns files into rows. */
export interface FileFormat<T = unknown, Layout = unknown> {
  /** For a format that states its encoding in its first bytes. */
  readonly declaredEncoding?: (head: Buffer) => Promise<string | undefined>;
  inspect(sniffed: Sniffed): Inspection<Layout> | Promise<Inspection<Layout>>;
  read(file: OpenFile<Layout>): AsyncIterable<Batch<T>>;
}

/** What a record's parser returns in place of a row. */
export class Unusable {
  constructor(readonly reason: string) {}
}
