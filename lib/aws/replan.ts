import { isOutputName, WorkLayout } from '../engine/layout';
import { forgetDamagedTasks } from '../engine/local/run-locally';
import { Run } from '../engine/run';
import { UsageError } from '../errors';
import { findJob } from '../jobs/catalog';
import { baseName, pathWithin } from '../storage/locations';
import type { Store } from '../storage/store';
import { type Attempt, isRunName } from './attempt';
import { workOf } from './bucket';
import { storingFailure } from './failures';
import { log } from './log';
import { hasPassedChecks } from './outcome';
import { draftOrder, readOrder } from './planning';
import { updateStatus } from './status';

/** The first step of a retry: it keeps every finished task that is still sound, or plans afresh. */
export function replan(store: Store, attempt: Attempt): Promise<void> {
  return storingFailure(store, { attempt }, async () => {
    await updateStatus(store, attempt, { state: 'running' });
    const kept = await intactRun(store, attempt);
    const { plan } = kept ? await resume(kept) : await planAfresh(store, attempt);
    await updateStatus(store, attempt, { state: 'running', job: plan.job, outputs: plan.outputs });
    log('INFO', kept ? 'run resumed' : 'run planned afresh', { attempt });
  });
}

/** The objects under `_work/` expire one by one, so a plan may have outlived what it needs. */
async function intactRun(store: Store, attempt: Attempt): Promise<Run | undefined> {
  const run = await Run.open(findJob, store, workOf(attempt).folder);
  if (!run) return undefined;
  for (const hash of Object.values(run.plan.sharedFiles))
    if (!(await store.stat(run.work.sharedFile(hash)))) return undefined;
  return run;
}

async function resume(run: Run): Promise<Run> {
  for (let stage = 0; await run.store.stat(run.work.stagePlan(stage)); stage++)
    await forgetDamagedTasks(run, stage);
  return run;
}

/** The dictionary or the chunk size may differ by now, so no record or part of an earlier plan may stay. */
async function planAfresh(store: Store, attempt: Attempt): Promise<Run> {
  const order = await readOrder(store, attempt);
  const { job, request } = order;
  if (await hasPassedChecks(store, request.outputs)) throw new UsageError('The run is committed already.');
  const draft = await draftOrder(store, order);
  const work = workOf(attempt);
  // The plan goes first, so that the next try does not take half-cleared folders for a run to resume.
  await store.remove([work.plan]);
  await clear(store, work.folder, (path) => WorkLayout.OURS.test(path));
  for (const folder of request.outputs)
    await clear(
      store,
      folder,
      (path) => isOutputName(baseName(path), job.summaryFiles) && !isInOtherRun(path),
    );
  return Run.start(job, draft, store, request.work);
}

/** At any depth: a pipeline keeps its parts in a subfolder for each of its datasets. */
async function clear(store: Store, folder: string, isOurs: (path: string) => boolean): Promise<void> {
  const locations = (await store.list(folder)).map(({ location }) => location);
  await store.remove(locations.filter((location) => isOurs(pathWithin(folder, location))));
}

/** An upload named `<name>/<run>/part-00000`, as when output is fed back in, has its folders inside that run's. */
function isInOtherRun(path: string): boolean {
  return path.split('/').some(isRunName);
}
