/** What a worker thread is started with. */
export interface ThreadData {
  /** One 64-bit count of the input bytes read, shared by every thread. */
  readonly bytesRead: BigInt64Array;
}

export interface Assignment {
  readonly work: string;
  readonly stage: number;
  readonly task: number;
}

export type ToThread = Assignment | 'stop';

/** A thread is `idle` when it has started, and after each task. */
export type FromThread =
  'idle' | { readonly name: string; readonly message: string; readonly stack?: string };
