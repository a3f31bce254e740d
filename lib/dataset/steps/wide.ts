import { type Combiner, combineInto, hashShuffle, type Sides } from '../shuffle/by-hash';
import type { Shuffle } from '../shuffle/shuffle';
import { copierOf, copyOf } from '../values/codec';
import { KeyedTable } from '../values/keyed-table';
import { asPair, type Pair } from '../values/kinds';
import { stepFailure } from './failure';

// The steps that bring equal keys together. Each says what happens to one bucket of keys after the shuffle.

type Merge = (a: never, b: never) => unknown;

/** The first value is copied, so that a function may add to its first argument in place. */
export function reducing(merge: Merge): Shuffle {
  return combining({ split: asPair, start: copyOf, add: merge }, merge);
}

export function aggregating(zero: unknown, add: Merge, merge: Merge): Shuffle {
  let copyOfZero: () => unknown;
  try {
    copyOfZero = copierOf(zero);
  } catch (cause) {
    throw stepFailure('aggregateByKey', 'its zero value', cause);
  }
  return combining(
    { split: asPair, start: (value) => add(copyOfZero() as never, value as never), add },
    merge,
  );
}

export function deduplicating(): Shuffle {
  const once: Combiner = { split: (row) => [row, 0], start: () => 0, add: () => 0 };
  return hashShuffle(([pairs]) => grouped(pairs).keys, once);
}

export function grouping(): Shuffle {
  return hashShuffle(([pairs]) => grouped(pairs).pairs());
}

/** The right side of a bucket is held, and the left streams past it. A missing side is `null`. */
export function joining(kind: 'inner' | 'left' | 'full'): Shuffle {
  return hashShuffle(function* ([left, right = []]: Sides) {
    const table = grouped(right);
    const isMatched = new Uint8Array(table.keys.length);
    for (const pairs of left) {
      for (const [key, value] of pairs) {
        const place = table.find(key);
        if (place >= 0) {
          isMatched[place] = 1;
          for (const other of table.values[place]!) yield [key, [value, other]];
        } else if (kind !== 'inner') yield [key, [value, null]];
      }
    }
    if (kind !== 'full') return;
    for (const [place, key] of table.keys.entries())
      if (!isMatched[place]) for (const other of table.values[place]!) yield [key, [null, other]];
  });
}

function combining(inMapTask: Combiner, merge: Merge): Shuffle {
  const acrossTasks: Combiner = { split: asPair, start: (value) => value, add: merge };
  return hashShuffle(([blocks], name) => {
    const table = new KeyedTable<unknown>();
    for (const pairs of blocks) combineInto(table, pairs, acrossTasks, name);
    return table.pairs();
  }, inMapTask);
}

function grouped(blocks: Iterable<readonly Pair[]>): KeyedTable<unknown[]> {
  const table = new KeyedTable<unknown[]>();
  for (const pairs of blocks) {
    for (const [key, value] of pairs) {
      const place = table.find(key);
      if (place >= 0) table.values[place]!.push(value);
      else table.values[table.add(key)] = [value];
    }
  }
  return table;
}
