import { types } from 'node:util';
import { deeper, isPlainObject } from './kinds';

// How values cross a shuffle: as JSON, which V8 parses fastest, with `{[TAG]: [type, content]}` for what JSON
// lacks. A value comes back equal or is refused. `structuredClone` would quietly strip an object of its class.

const TAG = '\0';
const TAG_IN_JSON = `{${JSON.stringify(TAG)}:`;

const REVIVERS = {
  undefined: () => undefined,
  number: (text: string) => Number(text),
  bigint: (text: string) => BigInt(text),
  date: (time: number) => new Date(time),
  map: (entries: [unknown, unknown][]) => new Map(entries),
  set: (members: unknown[]) => new Set(members),
  buffer: (base64: string) => Buffer.from(base64, 'base64'),
  bytes: (base64: string) => new Uint8Array(Buffer.from(base64, 'base64')),
  object: (entries: [string, unknown][]) => Object.fromEntries(entries),
};
type Tag = keyof typeof REVIVERS;

export function encode(value: unknown): string {
  return JSON.stringify(toJson(value, 0));
}

export function decode(text: string): unknown {
  const json: unknown = JSON.parse(text);
  return text.includes(TAG_IN_JSON) ? fromJson(json) : json;
}

/** A deep copy, as a shuffle would give it. */
export function copyOf<T>(value: T): T {
  return typeof value === 'object' ? (decode(encode(value)) as T) : value;
}

/** Makes any number of deep copies. */
export function copierOf<T>(value: T): () => T {
  const text = encode(value);
  const first = decode(text);
  const isFlat = (fields: object): boolean =>
    Object.values(fields).every((field) => typeof field !== 'object' || field === null);
  if (isPlainObject(first) && isFlat(first)) return () => ({ ...first }) as T;
  if (Array.isArray(first) && isFlat(first)) return () => first.slice() as T;
  return typeof first === 'object' ? () => decode(text) as T : () => first as T;
}

function toJson(value: unknown, depth: number): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return tagged('number', '-0');
    return Number.isFinite(value) ? value : tagged('number', String(value));
  }
  const inner = deeper(depth);
  if (Array.isArray(value)) {
    const items: unknown[] = [];
    for (const item of value) items.push(toJson(item, inner));
    return items;
  }
  if (isPlainObject(value)) {
    if (Object.hasOwn(value, TAG)) return tagged('object', toJson(Object.entries(value), inner));
    const fields = { ...value };
    for (const name of Object.keys(fields)) fields[name] = toJson(fields[name], inner);
    return fields;
  }
  if (value === undefined) return tagged('undefined', null);
  if (typeof value === 'bigint') return tagged('bigint', String(value));
  if (types.isDate(value)) return tagged('date', toJson(value.getTime(), inner));
  if (types.isMap(value)) return tagged('map', toJson([...value], inner));
  if (types.isSet(value)) return tagged('set', toJson([...value], inner));
  if (types.isUint8Array(value))
    return tagged(Buffer.isBuffer(value) ? 'buffer' : 'bytes', Buffer.from(value).toString('base64'));
  const what = typeof value === 'object' ? `an instance of ${value.constructor.name}` : `a ${typeof value}`;
  throw new TypeError(
    `${what} cannot cross a shuffle. Use strings, numbers, bigints, booleans, null, undefined, arrays, ` +
      'plain objects, Dates, Maps, Sets or Buffers',
  );
}

function tagged(tag: Tag, content: unknown): object {
  return { [TAG]: [tag, content] };
}

/** Revives in place. */
function fromJson(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  const fields = json as Record<string, unknown>;
  if (Object.hasOwn(fields, TAG)) {
    const [tag, content] = fields[TAG] as [Tag, unknown];
    return REVIVERS[tag](fromJson(content) as never);
  }
  for (const name of Object.keys(fields)) fields[name] = fromJson(fields[name]);
  return fields;
}
