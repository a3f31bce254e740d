import type { SharedQueue } from './task-queue';

export interface Assignment {
  readonly work: string;
  readonly queue: SharedQueue;
}

export type ToThread = Assignment | 'stop';

/** The answer to an assignment: the queue is empty, or a task has failed. */
export type FromThread =
  'idle' | { readonly name: string; readonly message: string; readonly stack?: string };
