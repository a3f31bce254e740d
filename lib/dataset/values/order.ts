import { types } from 'node:util';
import { identityOf } from './identity';

export type Comparator = (a: unknown, b: unknown) => number;

const enum Rank {
  Undefined,
  Null,
  Boolean,
  Number,
  NotANumber,
  String,
  Date,
  Array,
  Other,
}

/** One order for all values: by kind, then numbers by size, strings by UTF-16 unit, and arrays item by item. */
export function compareValues(a: unknown, b: unknown): number {
  const rank = rankOf(a);
  const byKind = rank - rankOf(b);
  if (byKind !== 0) return byKind;
  if (rank === Rank.Array) return compareArrays(a as unknown[], b as unknown[]);
  if (rank === Rank.Other) return compareValues(identityOf(a), identityOf(b));
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

function compareArrays(a: readonly unknown[], b: readonly unknown[]): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    const order = compareValues(a[at], b[at]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function rankOf(value: unknown): Rank {
  if (typeof value === 'string') return Rank.String;
  if (typeof value === 'number') return Number.isNaN(value) ? Rank.NotANumber : Rank.Number;
  if (typeof value === 'bigint') return Rank.Number;
  if (typeof value === 'boolean') return Rank.Boolean;
  if (value === undefined) return Rank.Undefined;
  if (value === null) return Rank.Null;
  if (Array.isArray(value)) return Rank.Array;
  return types.isDate(value) && !Number.isNaN(value.getTime()) ? Rank.Date : Rank.Other;
}
