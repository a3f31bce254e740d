import { codeOf, isExpected, isPermanent, messageOf, nameOf } from '../errors';
import { FORMAT_VERSION, readDocument, type Versioned, writeDocument } from '../storage/documents';
import { child } from '../storage/locations';
import { httpStatusOf } from '../storage/s3-retries';
import type { Store } from '../storage/store';
import { workOf } from './bucket';
import { log, type Place } from './log';

/** The names under which our functions fail. The state machine retries every error but the first of them. */
export const PERMANENT_FAILURE = 'PermanentFailure';
export const PASSING_FAILURE = 'PassingFailure';

interface StoredFailure extends Versioned {
  readonly message: string;
}

/**
 * Lambda logs whatever a handler throws, and a message may quote an article. So the message goes into the
 * bucket, for the status writer to find, and the error that leaves the function only says what kind it was.
 */
export async function storingFailure<T>(store: Store, place: Place, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const kind = kindOf(error);
    log('WARN', 'step failed', place, {
      error: kind,
      frames: isExpected(error) ? undefined : framesOf(error),
    });
    const message = isExpected(error) ? messageOf(error) : `${nameOf(error)}: ${messageOf(error)}`;
    await writeDocument(store, failureLocation(place), { formatVersion: FORMAT_VERSION, message }).catch(
      () => undefined, // The store may be what failed. The kind of error is then all that is known.
    );
    throw Object.assign(new Error(kind), { name: isPermanent(error) ? PERMANENT_FAILURE : PASSING_FAILURE });
  }
}

export async function storedFailure(store: Store, place: Place): Promise<string | undefined> {
  const failure = await readDocument<StoredFailure>(store, failureLocation(place)).catch(() => undefined);
  return failure?.message;
}

function failureLocation({ attempt, stage, task }: Place): string {
  const step = task === undefined ? 'run' : `stage-${stage}-task-${task}`;
  return child(workOf(attempt).folder, 'failures', `r${attempt.retry}-${step}.json`);
}

/** As in `SpellsiftError from SlowDown (HTTP 503)`. */
function kindOf(error: unknown): string {
  const status = httpStatusOf(error);
  const cause = (error as Partial<Error> | undefined)?.cause;
  return `${codeOf(error) ?? nameOf(error)}${status ? ` (HTTP ${status})` : ''}${cause ? ` from ${kindOf(cause)}` : ''}`;
}

function framesOf(error: unknown): string[] {
  const stack = (error as Partial<Error> | undefined)?.stack ?? '';
  return stack.replace(messageOf(error), '').match(/(?<=^ +at ).*/gm) ?? [];
}
