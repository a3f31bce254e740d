import { CR, LF, QUOTE, SPACE, withoutLineEnd } from './bytes';
import { crToLf } from './line-ends';
import type { Framing } from './records';
import type { Sniffed } from './source';

// CSV as RFC 4180 has it, and as spreadsheets bend it: a quote opens a field only at its start (spaces
// aside) and is ordinary text anywhere else. We read it ourselves because records must pass through byte for
// byte, with their offsets, and that is the hot path.

export const CSV_DELIMITERS = [',', ';', '\t', '|'] as const;

/** A row from the head of a file. */
export interface OpeningRow {
  readonly row: string;
  /** Trimmed. There are none if a quote in it is never closed. */
  readonly columns: string[];
  /** Where the next row starts. */
  readonly end: number;
  /** Whether the row above was empty. */
  readonly isAfterGap: boolean;
}

/**
 * A record ends at the first LF outside quotes. A quote that turns out never to be closed spoils only its own
 * line, and not the rows that it would swallow.
 */
export function csvFraming(delimiter: string): Framing {
  const separator = delimiter.charCodeAt(0);
  return {
    overlongAdvice: 'Look there for a quote that is never closed.',
    endOfRecord(bytes, start, isLast) {
      let isFieldStart = true;
      for (let at = start; at < bytes.length; at++) {
        const byte = bytes[at];
        if (byte === LF) return at + 1;
        if (byte === QUOTE && isFieldStart) {
          const close = closingQuote(bytes, at);
          const isStray = close < 0 ? isLast : hasSwallowedRows(bytes, at, close, separator);
          if (isStray) return bytes.indexOf(LF, at) + 1 || undefined;
          if (close < 0) break;
          at = close;
        }
        isFieldStart = byte === separator || (isFieldStart && byte === SPACE);
      }
      return undefined;
    },
  };
}

/** A record's fields, unquoted, as bytes. Undefined if a quote is left open. */
export function csvFields(record: Buffer, delimiter: string): Buffer[] | undefined {
  let bytes = withoutLineEnd(record);
  while (bytes.at(-1) === CR) bytes = bytes.subarray(0, -1); // Python on Windows ends rows with CR CR LF.
  const separator = delimiter.charCodeAt(0);
  const fields: Buffer[] = [];
  for (let start = 0; start <= bytes.length;) {
    let open = start;
    while (bytes[open] === SPACE) open++;
    const isQuoted = bytes[open] === QUOTE;
    const close = isQuoted ? closingQuote(bytes, open) : start;
    if (close < 0) return undefined;
    const next = bytes.indexOf(separator, close);
    const end = next < 0 ? bytes.length : next;
    if (isQuoted && hasSwallowedRows(bytes, open, close, separator)) return undefined;
    fields.push(
      isQuoted
        ? unquote(bytes.subarray(open + 1, close), bytes.subarray(close + 1, end))
        : bytes.subarray(start, end),
    );
    start = end + 1;
  }
  return fields;
}

/** Allows for rows that end with CR while their quoted cells hold LF, and for Excel's opening `sep=;` line. */
export function sniffedAsCsv(file: Sniffed): Sniffed & { readonly statedDelimiter?: string } {
  const newline = hasCrRows(file.head) ? 'cr' : file.source.newline;
  const head = newline === 'cr' ? crToLf(file.head) : file.head;
  const { start } = file.source;
  const [hint = '', statedDelimiter] =
    /^"?sep=([\t!#-~])"?\r?\n/i.exec(head.toString('latin1', start, start + 10)) ?? [];
  return { ...file, head, statedDelimiter, source: { ...file.source, newline, start: start + hint.length } };
}

/** The rows of a file's head that are not empty. The last may be cut short. */
export function* openingRows({ head, source, isWhole }: Sniffed, delimiter: string): Iterable<OpeningRow> {
  const framing = csvFraming(delimiter);
  for (let at = source.start, isAfterGap = false; at < head.length;) {
    // A quote may close beyond the head, but to wait for one in the first row would leave nothing to go by.
    const end = framing.endOfRecord(head, at, isWhole || at === source.start) ?? head.length;
    const row = withoutLineEnd(head.subarray(at, end));
    const columns = csvFields(row, delimiter)?.map((field) => field.toString().trim());
    const isEmpty = columns !== undefined && !columns.some(Boolean);
    if (!isEmpty) yield { row: row.toString(), columns: columns ?? [], end, isAfterGap };
    isAfterGap = isEmpty;
    at = end;
  }
}

/** Whether rows end with CR alone, as Excel for Mac saves them while it keeps LF inside quoted cells. */
function hasCrRows(head: Buffer): boolean {
  const firstCr = head.indexOf(CR);
  const before = head.subarray(0, Math.max(firstCr, 0));
  const isInQuotes = /(^(\xef\xbb\xbf)?|[,;\t|])"[^"]*$/.test(before.toString('latin1').replaceAll('""', ''));
  const next = head[firstCr + 1] === CR ? head[firstCr + 2] : head[firstCr + 1]; // CR CR LF is a doubled CRLF.
  return firstCr >= 0 && next !== LF && !before.includes(LF) && !isInQuotes;
}

/** The first quote after `open` that is not doubled, or -1. */
export function closingQuote(bytes: Buffer, open: number): number {
  let at = bytes.indexOf(QUOTE, open + 1);
  while (at >= 0 && bytes[at + 1] === QUOTE) at = bytes.indexOf(QUOTE, at + 2);
  return at;
}

/** A quote that was never closed runs on to the one that opens a field of a later row, which text then follows. */
function hasSwallowedRows(bytes: Buffer, open: number, close: number, separator: number): boolean {
  return !endsField(bytes, close, separator) && bytes.subarray(open, close).includes(LF);
}

/** Whether nothing but spaces stands between a closing quote and the end of its field. */
export function endsField(bytes: Buffer, close: number, separator: number): boolean {
  let after = close + 1;
  while (bytes[after] === SPACE) after++;
  return after === bytes.length || [separator, LF, CR].includes(bytes[after]!);
}

function unquote(quoted: Buffer, after: Buffer): Buffer {
  const inner = quoted.includes(QUOTE)
    ? Buffer.from(quoted.toString('latin1').replaceAll('""', '"'), 'latin1')
    : quoted;
  return after.every((byte) => byte === SPACE) ? inner : Buffer.concat([inner, after]);
}
