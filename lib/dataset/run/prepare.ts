import { createHash } from 'node:crypto';
import type { Preparation } from '../../engine/job';
import { listInputs } from '../../formats/inputs';
import { sniff } from '../../formats/source';
import { mapConcurrently } from '../../storage/concurrently';
import type { Store } from '../../storage/store';
import { type Batch, inBatches } from '../step';
import { encode } from '../values/codec';
import type { Graph } from './graph';
import type { Setup } from './types';

/** Lists, pins and inspects the files of every step that reads any. */
export async function prepareFiles(
  graph: Graph,
  store: Store,
  signature: string,
): Promise<Preparation<Setup>> {
  const files = [];
  for (const step of graph.steps) {
    if (step.kind !== 'files') continue;
    const inspected = await mapConcurrently(await listInputs(store, step.path), async (file) => {
      const sniffed = await sniff(store, file, step.encoding, step.format.declaredEncoding);
      const { notes = [], ...inspection } = await step.format.inspect(sniffed);
      return { ...inspection, step: step.id, notes: [...sniffed.notes, ...notes] };
    });
    for (const file of inspected) files.push(file);
  }
  return {
    sources: files.map(({ source }) => source),
    setup: { signature, files: files.map(({ step, layout, delimiter }) => ({ step, layout, delimiter })) },
    notes: [...new Set(files.flatMap(({ notes }) => notes))],
  };
}

/**
 * Differs when the graph's shape, paths or given rows do, or `version` does. Functions are left out, because
 * two bundles of one program may spell and name them differently.
 */
export function signatureOf({ steps, outputs }: Graph, version = ''): string {
  const hash = createHash('sha256').update(JSON.stringify([version, outputs.map(({ step }) => step.id)]));
  for (const step of steps) {
    hash.update(JSON.stringify([step.id, step.kind, step.parents.map(({ id }) => id), step.fn?.fingerprint]));
    if (step.kind === 'files') hash.update(JSON.stringify([step.path, step.encoding]));
    if (step.kind === 'rows') for (const rows of inBatches(step.rows)) hash.update(contentOf(rows));
  }
  return hash.digest('hex');
}

function contentOf(rows: Batch): string {
  try {
    return encode(rows);
  } catch {
    return String(rows.length); // Rows that could not cross a shuffle may never have to.
  }
}
