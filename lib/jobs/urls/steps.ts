import { isUtf8 } from 'node:buffer';
import type { Context } from '../../dataset/context';
import type { Dataset } from '../../dataset/dataset';
import { checkOptions } from '../../dataset/options';
import { type FileFormat, type FileOptions, Unusable } from '../../dataset/sources/file-format';
import { jsonLines, notJsonLines } from '../../dataset/sources/json-lines';
import { isPlainObject } from '../../dataset/values/kinds';
import { InputError } from '../../errors';
import { parseObject } from '../../formats/articles/json-articles';
import type { Sniffed } from '../../formats/source';
import { shortened } from '../../printable';
import { withFields, withoutFields } from './json-text';
import { PART_NAMES, parseUrl, type UrlParts } from './parse-url';

export interface UrlRow {
  /** Null if the row has none, or it is not a string. */
  readonly raw_url: string | null;
  /** The row as typed, less any of the fields that are to be computed. A Buffer if it is not valid UTF-8. */
  readonly json: string | Buffer;
}

export interface ParsedUrlRow extends UrlRow {
  /** Null if the URL cannot be parsed. */
  readonly parts: UrlParts | null;
}

const NOT_AN_OBJECT = new Unusable('not a JSON object');

export function readUrls(sc: Context, path: string, options: FileOptions = {}): Dataset<UrlRow> {
  return sc.read('readUrls', path, urlFiles, checkOptions('readUrls', options, ['encoding']));
}

export function parseUrls(rows: Dataset<UrlRow>): Dataset<ParsedUrlRow> {
  return rows.map(splitUrl);
}

/** Lines of JSON. */
export function formatUrls(rows: Dataset<ParsedUrlRow>): Dataset<string | Buffer> {
  return rows.map(toJsonLine);
}

function splitUrl({ raw_url, json }: UrlRow): ParsedUrlRow {
  return { raw_url, parts: (typeof raw_url === 'string' && parseUrl(raw_url)) || null, json };
}
splitUrl.doc = 'Splits raw_url as RFC 3986 does, and decodes the path, the fragment and the values.';

function toJsonLine({ json, parts }: ParsedUrlRow): string | Buffer {
  return parts ? withFields(json, parts) : json;
}
toJsonLine.doc = 'Adds the parts to the row as it was typed.';

const urlLines = jsonLines((row, text, bytes): UrlRow | Unusable => {
  if (!isPlainObject(row)) return NOT_AN_OBJECT;
  const raw_url = typeof row.raw_url === 'string' ? row.raw_url : null;
  const fresh = (json: string): string =>
    PART_NAMES.some((name) => name in row) ? withoutFields(json, PART_NAMES) : json;
  if (!text.includes('\uFFFD') || isUtf8(bytes)) return { raw_url, json: fresh(text) };
  const asStored = bytes.toString('latin1', bytes.indexOf('{'), bytes.lastIndexOf('}') + 1);
  return { raw_url, json: Buffer.from(fresh(asStored), 'latin1') };
});

const urlFiles: FileFormat<UrlRow, null> = {
  ...urlLines,
  async inspect(file) {
    const inspection = await urlLines.inspect(file);
    refuseWithoutUrls(file);
    return inspection;
  },
};

function refuseWithoutUrls({ source: { location, start }, head, isWhole }: Sniffed): void {
  const lines = head
    .toString('utf8', start)
    .split('\n')
    .slice(0, isWhole ? undefined : -1)
    .filter((line) => line.trim());
  const fields = new Set(lines.flatMap((line) => Object.keys(parseObject(line) ?? {})));
  if (fields.has('raw_url') || lines.length === 0) return;
  if (/^\s*\[\s*\{/.test(lines[0]!)) throw notJsonLines(location);
  const found =
    fields.size > 0
      ? `its first rows have the fields ${shortened([...fields].join(', '), 300)}`
      : `it starts ${JSON.stringify(shortened(lines[0]!, 60))}`;
  throw new InputError(`${location} should be JSON Lines with a field raw_url, but ${found}.`);
}
