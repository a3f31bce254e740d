import { types } from 'node:util';
import { deeper } from './kinds';

/** Text that is the same for two values just when they are equal. The order of an object's fields is no part of it. */
export function identityOf(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);

  const inner = deeper(depth);
  const each = (items: Iterable<unknown>): string[] => Array.from(items, (item) => identityOf(item, inner));
  if (Array.isArray(value)) return `[${each(value).join()}]`;
  if (types.isDate(value)) return `Date(${value.getTime()})`;
  if (types.isMap(value)) return `Map(${each(value).sort().join()})`;
  if (types.isSet(value)) return `Set(${each(value).sort().join()})`;
  if (types.isUint8Array(value)) return `Bytes(${Buffer.from(value).toString('hex')})`;
  // Such things as a URL, a RegExp or an Error keep their content out of sight, and show it as text.
  const { toString } = value as { toString?: unknown };
  const shown = typeof toString === 'function' ? String(toString.call(value)) : '[object Object]';
  return `${shown === '[object Object]' ? '' : JSON.stringify(shown)}{${each(Object.entries(value)).sort().join()}}`;
}

/** FNV-1a, mixed so that each of its 32 bits depends on every character. The same in every process. */
export function hashOf(key: unknown): number {
  const text = typeof key === 'string' ? key : identityOf(key);
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return hash ^ (hash >>> 16);
}
