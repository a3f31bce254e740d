import { setTimeout as sleep } from 'node:timers/promises';
import { type Progress, progressOf } from '../../aws/progress';
import { readStatus, type Status } from '../../aws/status';
import { SpellsiftError } from '../../errors';
import type { Store } from '../../storage/store';
import { ProgressBar } from '../progress-bar';
import type { StackFlags } from './stack-flags';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 3000;

/** For polling: quick at first, for a small run, and then no more often than is useful. */
export function pause(round: number): Promise<void> {
  return sleep(Math.min(FIRST_PAUSE_MS * 1.5 ** round, LONGEST_PAUSE_MS));
}

/** Waits for a run to end, with a progress bar. Leaving early does not stop the run. */
export async function follow(store: Store, first: Status, { quiet }: StackFlags): Promise<Status> {
  const bar = new ProgressBar();
  let status = first;
  let shown: Progress | undefined;
  try {
    for (let round = 0; status.state === 'running'; round++) {
      const progress = quiet || !process.stderr.isTTY ? undefined : await progressOf(store, status);
      const isNewStage = progress && progress.stage !== shown?.stage;
      shown = progress ?? shown;
      if (isNewStage) bar.follow(() => ({ ...shown!, name: shown!.stageName, bytes: 0, bytesDone: 0 }));
      await pause(round);
      const latest = await readStatus(store, status.bucket, status.key);
      if (latest?.run !== status.run) throw overtaken(status.key);
      status = latest;
    }
    return status;
  } finally {
    bar.stop();
  }
}

export function overtaken(key: string): SpellsiftError {
  return new SpellsiftError(`${key} has been uploaded again, so its status no longer follows this run.`);
}
