import { isBlank, PIPE } from '../bytes';
import type { Span } from '../lines';
import { type ArticleFormat, HEADER_DEPTH } from './article';

/** An integer of any length. `\s` also takes the byte-order mark that joining two files leaves. */
const ID = /^\s*([+-]?\d+)\s*$/;

/** `id|text`, where the text is everything after the first pipe. */
export const idLines: ArticleFormat = {
  preamble: '',
  ending: '\n',
  parse(record) {
    const pipe = record.indexOf(PIPE);
    if (pipe < 0) return isBlank(record.toString()) ? undefined : { reason: 'no pipe after the id', record };
    const id = ID.exec(record.toString('utf8', 0, pipe))?.[1];
    if (id !== undefined) return { id, text: record.subarray(pipe + 1), record };
    const isEmptyRow = /^[\s|]*$/.test(record.toString());
    return isEmptyRow ? undefined : { reason: 'the id is not an integer', record };
  },
};

export function isIdLine(line: Span): boolean {
  const parsed = idLines.parse(line.bytes);
  return parsed !== undefined && 'text' in parsed;
}

const ID_COLUMN = /^(\w*[ _])?(id|articleid|docid|no|nr|num|number|index|key)\.?$/i;
const TEXT_COLUMN = /^(article[ _]?)?(text|body|content|article)s?$/i;
const COLUMN_NAME = /^[^,!?]{0,30}$/;
const LONGEST_TITLE = 100;

/**
 * The last line to skip, among those before a file's first article: a header row such as `id|text`, or else a
 * title that a blank line sets off. Other stray lines are left to be rejected, so that nothing is lost.
 */
export function headingOf(lines: readonly Span[]): { index: number; kind: 'header' | 'title' } | undefined {
  const rows: string[][] = [];
  let filled = 0;
  for (const line of lines) {
    if (isIdLine(line) || filled === HEADER_DEPTH) break;
    const cells = line.bytes.toString().split('|');
    // A spreadsheet pads every row with separators.
    const row = cells
      .slice(0, cells.findLastIndex((cell) => !isBlank(cell)) + 1)
      .map((cell) => cell.replaceAll('"', '').trim());
    if (isHeader(row)) return { index: rows.length, kind: 'header' };
    rows.push(row);
    if (row.length > 0) filled++;
  }
  if (rows[0]?.join() === 'sep=') return { index: 0, kind: 'title' };
  const title = rows.slice(
    0,
    Math.max(
      rows.findIndex((row) => row.length === 0),
      0,
    ),
  );
  const isTitle =
    title.length > 0 && title.every((row) => row.length === 1 && row[0]!.length <= LONGEST_TITLE);
  return isTitle ? { index: title.length - 1, kind: 'title' } : undefined;
}

function isHeader(cells: readonly string[]): boolean {
  if (cells.length < 2 || !cells.every((cell) => COLUMN_NAME.test(cell))) return false;
  return ID_COLUMN.test(cells[0]!.replace(/^#\s*/, '')) || TEXT_COLUMN.test(cells.at(-1)!);
}
