import type { Store } from '../storage/store';
import { PASSING_FAILURE, PERMANENT_FAILURE, storedFailure } from './failures';
import type { Place } from './log';

/** How Lambda reports a function's failure. */
export interface FunctionError {
  readonly errorType?: string;
  readonly errorMessage?: string;
}

/** The parameter `memory` is the classifier's alone, and the other functions' work grows with the plan. */
const PLAN_TOO_LARGE = 'Retry the run. If it happens again, submit fewer files at a time.';

/**
 * For failures in which our code had no say: what to say of a task, and of any other step if that differs. The
 * first pattern to match the error's type or message wins.
 */
const SILENT_DEATHS: readonly (readonly [pattern: RegExp, ofTask: string, ofOther?: string])[] = [
  [
    /TooManyRequests|EventAgeExceeded/,
    "Lambda kept throttling the function. Deploy with a lower concurrency, or raise the account's quota, and retry.",
  ],
  [
    /Timedout|States\.Timeout|timed out/,
    'The function timed out. Deploy with more memory and retry, or submit again in smaller pieces.',
    `Planning or committing timed out. ${PLAN_TOO_LARGE}`,
  ],
  [
    /OutOfMemory|Runtime\.ExitError|Lambda\.Unknown|Runtime exited/,
    'The function died without a word, most likely out of memory. Deploy with more memory, and retry.',
    `Planning or committing died without a word, most likely out of memory. ${PLAN_TOO_LARGE}`,
  ],
  [
    /ExceedToleratedFailureThreshold/,
    'A task failed, and left no cause. See the execution in Step Functions, and retry.',
  ],
];

/** What to tell a person about a function's failure. */
export async function causeOf(store: Store, place: Place, error: FunctionError): Promise<string> {
  const { errorType = 'no error name', errorMessage = '' } = error;
  const where = place.task === undefined ? '' : `Task ${place.task} of stage ${place.stage} failed. `;
  const isOurs = [PERMANENT_FAILURE, PASSING_FAILURE].includes(errorType);
  const stored = isOurs ? await storedFailure(store, place) : undefined;
  if (stored) return where + stored;
  const known = SILENT_DEATHS.find(([pattern]) => pattern.test(`${errorType} ${errorMessage}`));
  if (known) {
    const [, ofTask, ofOther = ofTask] = known;
    return `${where}${place.task === undefined ? ofOther : ofTask} (${errorType})`;
  }
  return `${where}The last error was ${isOurs ? '' : `${errorType}: `}${errorMessage}. Retry the run.`;
}

/** Step Functions gives a function's own error as JSON in `Cause`, and any other as plain text. */
export function caughtError({
  Error: errorType,
  Cause = '',
}: {
  Error?: string;
  Cause?: string;
}): FunctionError {
  try {
    return { errorType, errorMessage: (JSON.parse(Cause) as FunctionError).errorMessage ?? Cause };
  } catch {
    return { errorType, errorMessage: Cause };
  }
}
