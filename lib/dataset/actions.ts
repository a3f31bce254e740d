import { InputError } from '../errors';
import type { ContextOptions } from './options';
import { foldParts } from './run/in-process';
import { combineInto } from './shuffle/by-hash';
import type { Step } from './step';
import { eachRow } from './steps/failure';
import { copyOf } from './values/codec';
import { KeyedTable } from './values/keyed-table';
import { asPair, type Pair } from './values/kinds';
import { compareValues } from './values/order';

// Each action folds every partition into a state, and then the states into its answer.

export async function take(step: Step, limit: number, options: ContextOptions): Promise<unknown[]> {
  const parts = await foldParts<unknown[]>(
    step,
    {
      start: () => [],
      add(kept, rows) {
        for (const row of rows) if (kept.length < limit) kept.push(row);
        return kept;
      },
      isEnough:
        limit < Infinity
          ? (states) => states.reduce((sum, { length }) => sum + length, 0) >= limit
          : undefined,
    },
    options,
  );
  return parts.flat().slice(0, limit);
}

export async function count(step: Step, options: ContextOptions): Promise<number> {
  const parts = await foldParts(step, { start: () => 0, add: (sum, rows) => sum + rows.length }, options);
  return parts.reduce((a, b) => a + b);
}

export async function countByKey(step: Step, options: ContextOptions): Promise<Map<unknown, number>> {
  const counts = new KeyedTable<number>();
  const counting = { split: asPair, start: () => 1, add: (sum: number) => sum + 1 };
  await foldParts<void>(
    step,
    { start() {}, add: (_, rows) => combineInto(counts, rows, counting, 'countByKey') },
    options,
  );
  return new Map(counts.pairs());
}

export async function top(
  step: Step,
  limit: number,
  keyOf: (row: never) => unknown,
  options: ContextOptions,
): Promise<unknown[]> {
  const best = (keyed: Pair[]): Pair[] => keyed.sort(([a], [b]) => compareValues(b, a)).slice(0, limit);
  const parts = await foldParts<Pair[]>(
    step,
    {
      start: () => [],
      add(keyed, rows) {
        eachRow('top', rows, (row) => keyed.push([keyOf(row as never), row]));
        return keyed.length > 2 * limit ? best(keyed) : keyed;
      },
    },
    options,
  );
  return best(parts.flat()).map(([, row]) => row);
}

export async function reduce(
  step: Step,
  merge: (a: never, b: never) => unknown,
  options: ContextOptions,
): Promise<unknown> {
  const name = merge.name ? `reduce(${merge.name})` : 'reduce';
  // A state holds the total so far, or nothing before the first row.
  const add = (state: unknown[], rows: readonly unknown[]): unknown[] => {
    eachRow(
      name,
      rows,
      (row) => (state[0] = state.length > 0 ? merge(state[0] as never, row as never) : ownCopy(row)),
    );
    return state;
  };
  const total = add([], (await foldParts(step, { start: () => [], add }, options)).flat());
  if (total.length === 0) throw new InputError(`${name} has nothing to reduce: ${step.name} has no rows.`);
  return total[0];
}

/** So that a function may add to its first argument in place. Nothing is shuffled here, so any row will do. */
function ownCopy(row: unknown): unknown {
  try {
    return copyOf(row);
  } catch {
    return row;
  }
}
