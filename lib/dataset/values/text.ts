import { inspect, types } from 'node:util';
import { printable, shortened } from '../../printable';
import { deeper } from './kinds';

/** A value on one line of at most `length` characters, as it would be written in code. Safe on a terminal. */
export function show(value: unknown, length: number): string {
  const limits = { depth: 4, maxArrayLength: length, maxStringLength: length };
  return shortened(printable(inspect(value, { ...limits, breakLength: Infinity, compact: true })), length);
}

/** JSON that loses nothing silently: a bigint is its digits, a Set an array, and a Map an array of pairs. */
export function jsonOf(value: unknown, depth = 0): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'function' || typeof value === 'symbol' || types.isPromise(value))
    throw new TypeError(
      `a ${typeof value === 'object' ? 'promise' : typeof value} cannot be written as text`,
    );
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);

  const inner = deeper(depth);
  if (Array.isArray(value) || types.isSet(value) || types.isMap(value))
    return `[${Array.from(value as Iterable<unknown>, (item) => jsonOf(item, inner)).join()}]`;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function') return jsonOf(toJSON.call(value), inner);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${jsonOf(field, inner)}`).join()}}`;
}
