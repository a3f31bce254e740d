import { Worker } from 'node:worker_threads';
import { builtFile } from '../../assets';
import { codeOf, SpellsiftError } from '../../errors';
import type { Assignment, FromThread, ThreadData, ToThread } from './thread-protocol';

/** One worker thread, seen from the main thread. */
export class TaskThread {
  private readonly worker: Worker;
  private idle: Promise<void>;
  private settle: (failure?: Error) => void = () => undefined;
  private death: Error | undefined;

  constructor(data: ThreadData) {
    this.worker = new Worker(builtFile('worker.js'), { workerData: data });
    this.idle = this.nextReply();
    this.worker.on('message', (reply: FromThread) => {
      this.settle(reply === 'idle' ? undefined : Object.assign(new Error(), reply));
    });
    this.worker.on('error', (error) =>
      this.die(codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error),
    );
    this.worker.on('exit', (code) =>
      this.die(new SpellsiftError(`A worker thread exited mid-run with code ${code}.`)),
    );
  }

  /** Resolves once the thread can take a task. */
  ready(): Promise<void> {
    return this.idle;
  }

  perform(assignment: Assignment): Promise<void> {
    if (this.death) return Promise.reject(this.death);
    this.idle = this.nextReply();
    this.worker.postMessage(assignment satisfies ToThread);
    return this.idle;
  }

  /** Asks the current task to give up and take back what it has written. */
  stop(): void {
    this.worker.postMessage('stop' satisfies ToThread);
  }

  async terminate(): Promise<void> {
    await this.worker.terminate();
  }

  private nextReply(): Promise<void> {
    const reply = new Promise<void>((resolve, reject) => {
      this.settle = (failure) => (failure ? reject(failure) : resolve());
    });
    reply.catch(() => undefined); // A thread that is never needed may be ended before it has started.
    return reply;
  }

  private die(error: Error): void {
    this.settle((this.death ??= error));
  }
}

function outOfMemory(): SpellsiftError {
  return new SpellsiftError('A task ran out of memory. Try a smaller --chunk-size.');
}
