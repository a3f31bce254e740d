import type { Run } from '../../engine/run';
import { correctionsOf } from '../../spelling/dictionary';
import type { LoadedWordLists } from '../../spelling/read-word-lists';
import { Sorter } from '../../spelling/sorter';
import type { ArticlesTypes } from './types';

// The word lists are compiled once, when a run is planned, and every task reads that copy: one run, one dictionary.

export function sharedFilesOf({
  lists: { misspellings, lexicon },
  entries,
}: LoadedWordLists): Record<string, Buffer> {
  return { misspellings, corrections: entries, ...(lexicon && { lexicon }) };
}

/** The sorter that this thread or Lambda last used, and the content that it was made from. */
let kept: { readonly key: string; readonly sorter: Sorter } | undefined;

/** Lends a sorter for a run's word lists, and keeps it for the next task that has the same ones. */
export async function withSorter<R>(
  run: Run<ArticlesTypes>,
  use: (sorter: Sorter) => Promise<R>,
): Promise<R> {
  const { options, sharedFiles } = run.plan;
  const key = JSON.stringify([
    sharedFiles.misspellings,
    sharedFiles.lexicon,
    options.words,
    options.textField,
  ]);
  const idle = kept?.key === key ? kept.sorter : undefined;
  kept = undefined;
  const sorter = idle ?? (await loadSorter(run));
  const result = await use(sorter);
  kept = { key, sorter };
  return result;
}

async function loadSorter(run: Run<ArticlesTypes>): Promise<Sorter> {
  const { options, sharedFiles } = run.plan;
  const misspellings = await run.sharedFile('misspellings');
  const lexicon = sharedFiles.lexicon === undefined ? undefined : await run.sharedFile('lexicon');
  return new Sorter({ rule: options.words, misspellings, lexicon }, options.textField);
}

export async function lookUpCorrections(
  run: Run<ArticlesTypes>,
  keys: readonly string[],
): Promise<Map<string, string[]>> {
  return correctionsOf(await run.sharedFile('corrections'), keys, run.plan.options.words);
}
