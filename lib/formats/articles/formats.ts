import { linesOf, type Span } from '../lines';
import { readRecords } from '../records';
import type { ArticleFormat, Layout } from './article';
import { csvArticles } from './csv-articles';
import { idLines } from './id-lines';
import { jsonArticles } from './json-articles';
import { wet } from './wet';

export function formatOf(layout: Layout): ArticleFormat {
  switch (layout.format) {
    case 'lines':
      return idLines;
    case 'jsonl':
      return jsonArticles(layout.textField);
    case 'csv':
      return csvArticles(layout);
    case 'wet':
      return wet;
  }
}

/** Batches of what a format's `parse` takes. */
export async function* recordsOf(
  blocks: AsyncIterable<Span>,
  format: ArticleFormat,
  location: string,
): AsyncIterable<Span[]> {
  if (format.framing) yield* readRecords(blocks, format.framing, location);
  else for await (const block of blocks) yield [...linesOf(block)];
}
