import type { Run } from '../run';
import { Task } from '../task';
import { TaskThread } from './task-thread';

/** How long stopped tasks get to take back their unfinished uploads before their threads are ended. */
const GRACE_MS = 3000;

/** Runs tasks on up to `size` threads. The main thread is one of them, so a small run starts no other. */
export class ThreadPool {
  private readonly counter = new BigInt64Array(new SharedArrayBuffer(8));
  private readonly threads: TaskThread[] = [];

  constructor(
    private readonly size: number,
    private readonly usesMainThread: boolean,
  ) {}

  /** Input bytes read so far, by all threads. */
  get bytesRead(): number {
    return Number(Atomics.load(this.counter, 0));
  }

  /** Starts the threads that so many tasks can use. Call it early, and they start up while the plan is made. */
  prepareFor(tasks: number): void {
    const wanted = Math.min(this.size, tasks) - (this.usesMainThread ? 1 : 0);
    while (this.threads.length < wanted) this.threads.push(new TaskThread({ bytesRead: this.counter }));
  }

  /** The first failure stops every other task, and is thrown once they have stopped. */
  async perform(
    run: Run,
    stage: number,
    tasks: readonly number[],
    onDone: () => void,
    signal?: AbortSignal,
  ): Promise<void> {
    signal?.throwIfAborted();
    this.prepareFor(tasks.length);
    const queue = tasks.toReversed();
    const stopping = new AbortController();
    let grace: NodeJS.Timeout | undefined;
    const stop = (reason: unknown): void => {
      if (stopping.signal.aborted) return;
      stopping.abort(reason);
      queue.length = 0;
      for (const thread of this.threads) thread.stop();
      grace = setTimeout(() => void this.close(), GRACE_MS);
    };
    const onAbort = (): void => stop(signal?.reason);
    signal?.addEventListener('abort', onAbort);

    const drain = async (performOne: (task: number) => Promise<unknown>): Promise<void> => {
      for (let task = queue.pop(); task !== undefined; task = queue.pop()) {
        await performOne(task);
        onDone();
      }
    };
    const lanes = this.threads.map(async (thread) => {
      await thread.ready();
      await drain((task) => thread.perform({ work: run.work.folder, stage, task }));
    });
    if (this.usesMainThread) {
      const onBytes = (count: number): void => void Atomics.add(this.counter, 0, BigInt(count));
      lanes.push(drain((task) => Task.perform(run, stage, task, { signal: stopping.signal, onBytes })));
    }
    await Promise.all(lanes.map((lane) => lane.catch(stop)));

    clearTimeout(grace);
    signal?.removeEventListener('abort', onAbort);
    stopping.signal.throwIfAborted();
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.terminate()));
  }
}
