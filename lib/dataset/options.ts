import { UsageError } from '../errors';
import { show } from './values/text';

/** A record of an input file that could not be made into a row. */
export interface RejectedRecord {
  readonly source: string;
  /** In bytes from the start of the file's text. */
  readonly offset: number;
  readonly reason: string;
  readonly record: string;
}

export interface ContextOptions {
  /** Each action draws its pipeline, with the count and first rows of every step. */
  readonly debug?: boolean;
  /** The drawing shows rows as JSON rather than as tables. */
  readonly json?: boolean;
  /** How many bytes of input files make a partition. 32 MiB by default. */
  readonly chunkSize?: number;
  /** Called for each record that cannot be used. Without it, an action prints one warning. */
  readonly onRejection?: (record: RejectedRecord) => void;
}

// Callers in plain JavaScript have no compiler to check their arguments.

export function checkOptions<T extends object>(
  caller: string,
  options: T,
  known: readonly (keyof T & string)[],
): T {
  const isObject = typeof options === 'object' && options !== null;
  const unknown = isObject ? Object.keys(options).find((name) => !known.includes(name as never)) : options;
  if (isObject && unknown === undefined) return options;
  throw new UsageError(`${caller} has no option ${show(unknown, 60)}. It takes { ${known.join(', ')} }.`);
}

export function checkCount<T extends number | undefined>(what: string, count: T, least = 1): T {
  if (count === undefined || (Number.isSafeInteger(count) && count >= least)) return count;
  throw new UsageError(`${what} must be a whole number from ${least}, not ${show(count, 60)}.`);
}

export function checkFunction<T>(caller: string, fn: T): T {
  if (typeof fn !== 'function') throw new UsageError(`${caller} takes a function, not ${show(fn, 60)}.`);
  if (fn.constructor.name.startsWith('Async'))
    throw new UsageError(
      `${caller} cannot take an async function. Await what it needs before the pipeline is described.`,
    );
  return fn;
}

export function checkPath(caller: string, path: string): string {
  if (typeof path === 'string' && path !== '') return path;
  throw new UsageError(`${caller} takes a path, not ${show(path, 60)}. Is an argument missing?`);
}
