import { Run } from '../engine/run';
import { InputError } from '../errors';
import { findJob } from '../jobs/catalog';
import type { Store } from '../storage/store';
import type { Attempt } from './attempt';
import { workOf } from './bucket';

let last: { readonly store: Store; readonly id: string; readonly run: Run } | undefined;

/** A warm function keeps the run that it last worked on, but not across retries: one may have planned afresh. */
export async function openRun(store: Store, attempt: Attempt): Promise<Run> {
  const { folder } = workOf(attempt);
  const id = `${folder} ${attempt.retry}`;
  if (last?.id === id && last.store === store) return last.run;
  const run = await Run.open(findJob, store, folder);
  if (!run) throw new InputError(`The plan in ${folder} is gone. Retry the run, and it will plan afresh.`);
  last = { store, id, run };
  return run;
}
