import { isPermanent } from '../errors';
import {
  FORMAT_VERSION,
  parseDocument,
  readDocument,
  type Versioned,
  writeDocument,
} from '../storage/documents';
import type { Store } from '../storage/store';
import { type Attempt, bareAttempt, compareUploads } from './attempt';
import { statusLocation } from './bucket';

/** What a status says of its run. Later news of the same run keeps what it does not restate. */
export interface News {
  readonly state: 'running' | 'succeeded' | 'failed';
  /** Its ARN, for `spellsift retry`. */
  readonly stateMachine?: string;
  readonly job?: string;
  /** Folders. They are whole only once the run has succeeded. */
  readonly outputs?: readonly string[];
  /** Why it failed, and what to do. */
  readonly cause?: string;
  readonly tasks?: number;
  readonly counts?: Readonly<Record<string, number>>;
  readonly notes?: readonly string[];
  readonly warnings?: readonly string[];
}

/** The object under `status/`: the newest run of one key. */
export interface Status extends Versioned, Attempt, News {
  readonly startedAt: string;
  readonly updatedAt: string;
}

export function readStatus(store: Store, bucket: string, key: string): Promise<Status | undefined> {
  return readDocument<Status>(store, statusLocation(bucket, key));
}

/** Stores news unless the status holds later news already. Returns the status as it then stands. */
export async function updateStatus(
  store: Store,
  attempt: Attempt,
  news: News,
): Promise<{ status: Status; isChanged: boolean }> {
  const location = statusLocation(attempt.bucket, attempt.key);
  for (;;) {
    const stored = await store.get(location);
    const current = stored && parseUnlessDamaged(stored.bytes, location);
    if (current && !supersedes(attempt, news, current)) return { status: current, isChanged: false };
    const now = new Date().toISOString();
    const status: Status = {
      formatVersion: FORMAT_VERSION,
      ...(current?.run === attempt.run ? { ...current, cause: undefined } : { startedAt: now }),
      ...news,
      ...bareAttempt(attempt),
      updatedAt: now,
    };
    const condition = stored ? { ifVersion: stored.version } : ({ ifAbsent: true } as const);
    if (await writeDocument(store, location, status, condition)) return { status, isChanged: true };
  }
}

/** News arrives twice, late and in any order, so a status only ever moves forward. */
function supersedes(attempt: Attempt, { state, outputs }: News, current: Status): boolean {
  if (attempt.run !== current.run)
    return attempt.key !== current.key || compareUploads(attempt, current) >= 0;
  // Committed output is a fact, whichever attempt made it and whatever was reported before.
  if (current.state === 'succeeded' || state === 'succeeded') return current.state !== 'succeeded';
  if (attempt.retry !== current.retry) return attempt.retry > current.retry;
  return current.state === 'running' && (state === 'failed' || (outputs !== undefined && !current.outputs));
}

/** A status that someone has overwritten must not block its key for ever. */
function parseUnlessDamaged(bytes: Buffer, location: string): Status | undefined {
  try {
    return parseDocument<Status>(bytes, location);
  } catch (error) {
    if (isPermanent(error)) return undefined;
    throw error;
  }
}
