import { isAscii } from 'node:buffer';
import { CR, QUOTE, SPACE, withoutLineEnd } from '../../formats/bytes';
import { csvFields, csvFraming } from '../../formats/csv';
import type { Span } from '../../formats/lines';
import { readRecords } from '../../formats/records';
import type { Batch } from '../step';
import { runsOfRecords } from './csv-boundaries';
import { type OpenFile, Unusable } from './file-format';

/** Makes a row of a record's fields. Undefined is no record, such as an empty row. */
export type RowParser<T> = (fields: string[]) => T | Unusable | undefined;

const OPEN_QUOTE = new Unusable('a quote is never closed');
const NOT_ASCII = /[^\0-\x7f]/;

export async function* readCsvRows<T>(
  { blocks, source, reject }: OpenFile,
  delimiter: string,
  parse: RowParser<T>,
): AsyncIterable<Batch<T>> {
  for await (const runs of readRecords(blocks, runsOfRecords(delimiter), source.location))
    for (const run of runs) yield parseRun(run, delimiter, parse, reject);
}

/** The run is read as Latin-1, so that a place in the text is a place in the bytes. */
function parseRun<T>(
  { bytes, offset }: Span,
  delimiter: string,
  parse: RowParser<T>,
  reject: OpenFile['reject'],
): T[] {
  const text = bytes.toString('latin1');
  const needsDecoding = !isAscii(bytes);
  const separator = delimiter.charCodeAt(0);
  const framing = csvFraming(delimiter);
  const rows: T[] = [];
  let width = 0;
  for (let start = 0, end: number; start < text.length; start = end) {
    end = text.indexOf('\n', start) + 1 || text.length;
    let fields = simpleFields(bytes, text, start, end, separator, width);
    if (!fields) {
      end = framing.endOfRecord(bytes, start, true) ?? text.length;
      fields = csvFields(bytes.subarray(start, end), delimiter)?.map(String);
    } else if (needsDecoding) fields = fields.map(decoded);

    width = fields?.length ?? 0;

    const row = fields ? parse(fields) : OPEN_QUOTE;
    if (row instanceof Unusable)
      reject({ bytes: withoutLineEnd(bytes.subarray(start, end)), offset: offset + start }, row.reason);
    else if (row !== undefined) rows.push(row);
  }
  return rows;
}

/** The fields of a line in which each is bare, or is `"quoted"` with no quote inside. Undefined for any other. */
function simpleFields(
  bytes: Buffer,
  text: string,
  start: number,
  lineEnd: number,
  separator: number,
  likelyWidth: number,
): string[] | undefined {
  let end = text[lineEnd - 1] === '\n' ? lineEnd - 1 : lineEnd;
  while (end > start && bytes[end - 1] === CR) end--;
  const fields = new Array<string>(likelyWidth); // An empty array would make room for 17 at its first push.
  let count = 0;
  for (let at = start; at <= end; at++) {
    const first = at;
    if (bytes[at] === QUOTE) {
      do at++;
      while (at < end && bytes[at] !== QUOTE);
      if (at >= end || (++at < end && bytes[at] !== separator)) return undefined;
      fields[count++] = text.slice(first + 1, at - 1);
    } else {
      while (bytes[at] === SPACE) at++;
      if (bytes[at] === QUOTE) return undefined;
      while (at < end && bytes[at] !== separator) at++;
      fields[count++] = text.slice(first, at);
    }
  }
  if (count < likelyWidth) fields.length = count;
  return fields;
}

function decoded(latin1: string): string {
  return NOT_ASCII.test(latin1) ? Buffer.from(latin1, 'latin1').toString() : latin1;
}
