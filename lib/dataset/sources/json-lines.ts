import { InputError } from '../../errors';
import { linesOf } from '../../formats/lines';
import { type FileFormat, Unusable } from './file-format';

const NOT_JSON = new Unusable('not valid JSON');
/** How an array of objects, or an indented object, starts. */
const ONE_DOCUMENT = /^\s*(\[\s*\n|\[\s*\{[^\n]*[^\]\s]\s*\n|\{\s*\n)/;

/** Makes a row of a line's value. `text` is the line, trimmed, and `bytes` is the line as it is stored. */
export type JsonParser<T> = (value: unknown, text: string, bytes: Buffer) => T | Unusable;

export function jsonLines<T>(parse: JsonParser<T>): FileFormat<T, null> {
  return {
    inspect({ source, head }) {
      if (ONE_DOCUMENT.test(head.toString('utf8', source.start))) throw notJsonLines(source.location);
      return { source, layout: null };
    },
    async *read({ blocks, reject }) {
      for await (const block of blocks) {
        const rows: T[] = [];
        for (const line of linesOf(block)) {
          const text = line.bytes.toString().trim(); // That takes the byte-order mark of a joined file too.
          if (text === '') continue;
          const value = parsed(text);
          const row = value === NOT_JSON ? NOT_JSON : parse(value, text, line.bytes);
          if (row instanceof Unusable) reject(line, row.reason);
          else rows.push(row);
        }
        yield rows;
      }
    },
  };
}

export const jsonValues = jsonLines((value, text) =>
  /\d{16}/.test(text) ? withBigInts(value, text) : value,
);

export function notJsonLines(location: string): InputError {
  return new InputError(
    `${location} is one JSON document, not JSON Lines. Put one value on each line: jq -c '.[]' does it.`,
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return NOT_JSON;
  }
}

/** `JSON.parse` rounds a large integer. The line is parsed again with those quoted, and the two are compared. */
function withBigInts(value: unknown, text: string): unknown {
  let isInString = false;
  const quoted = text.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') isInString = !isInString;
    return !isInString && /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token))
      ? `"${token}"`
      : token;
  });
  return quoted === text ? value : mended(value, JSON.parse(quoted));
}

function mended(rounded: unknown, exact: unknown): unknown {
  if (typeof rounded === 'number' && typeof exact === 'string') return BigInt(exact);
  if (typeof rounded !== 'object' || rounded === null) return rounded;
  const fields = rounded as Record<string, unknown>;
  for (const name of Object.keys(fields)) fields[name] = mended(fields[name], (exact as typeof fields)[name]);
  return fields;
}
