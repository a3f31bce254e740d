import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, nameOf, SpellsiftError } from '../../errors';
import { openStore } from '../../storage/open-store';
import type { FindJob } from '../job';
import { Run } from '../run';
import { Task } from '../task';
import type { Assignment, FromThread, ThreadData, ToThread } from './thread-protocol';

/** The life of a worker thread: like a classifier Lambda, it is told a work folder and a task number. */
export function serveTasks(findJob: FindJob): void {
  const port = parentPort!;
  const { bytesRead } = workerData as ThreadData;
  const stopping = new AbortController();
  const onBytes = (count: number): void => void Atomics.add(bytesRead, 0, BigInt(count));
  let run: Run | undefined;

  async function perform({ work, stage, task }: Assignment): Promise<FromThread> {
    try {
      run ??= await Run.open(findJob, openStore(), work);
      if (!run)
        throw new SpellsiftError(`The plan in ${work} is gone. Is another run writing to the same folder?`);
      await Task.perform(run, stage, task, { signal: stopping.signal, onBytes });
      return 'idle';
    } catch (error) {
      return {
        name: nameOf(error),
        message: messageOf(error),
        stack: (error as Partial<Error> | undefined)?.stack,
      };
    }
  }

  port.on('message', (message: ToThread) => {
    if (message === 'stop') stopping.abort();
    else void perform(message).then((reply) => port.postMessage(reply));
  });
  port.postMessage('idle' satisfies FromThread);
}
