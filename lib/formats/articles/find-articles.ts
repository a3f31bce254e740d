import { InputError } from '../../errors';
import { mapConcurrently } from '../../storage/concurrently';
import type { Store } from '../../storage/store';
import { listInputs } from '../inputs';
import { sniff, type Source } from '../source';
import type { Layout } from './article';
import { detectLayout, type LayoutOptions } from './detect-layout';

export interface ArticleFiles {
  readonly sources: readonly Source[];
  readonly layout: Layout;
  readonly notes: readonly string[];
}

/** The files of articles at a location. They must share one layout, because a part may hold records of several. */
export async function findArticles(
  store: Store,
  location: string,
  options: LayoutOptions & { readonly encoding?: string },
): Promise<ArticleFiles> {
  const files = await mapConcurrently(await listInputs(store, location), async (file) => {
    const sniffed = await sniff(store, file, options.encoding);
    const { notes = [], ...detected } = detectLayout(sniffed, options);
    return { ...detected, notes: [...sniffed.notes, ...notes] };
  });

  const first = files.find(({ layout }) => layout);
  const layout = first?.layout ?? { format: 'lines' };
  const odd = files.find((file) => file.layout && describe(file.layout) !== describe(layout));
  if (first && odd?.layout) {
    throw new InputError(
      `${first.source.location} is ${describe(layout)}, but ${odd.source.location} is ${describe(odd.layout)}. ` +
        'The files of one run must be alike: choose some with a glob.',
    );
  }
  return { sources: files.map(({ source }) => source), layout, notes: files.flatMap(({ notes }) => notes) };
}

function describe(layout: Layout): string {
  if (layout.format === 'csv')
    return `CSV with the header ${JSON.stringify(layout.columns.join(layout.delimiter))}`;
  return { lines: 'id|text lines', jsonl: 'JSON Lines', wet: 'WET' }[layout.format];
}
