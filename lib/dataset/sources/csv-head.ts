import { type OpeningRow, openingRows } from '../../formats/csv';
import type { Sniffed } from '../../formats/source';

// What the first rows of a table say about it when none of its columns is known by name.

/** The comma is last, to lose a tie: `8,2;3,5` is two numbers. */
export const LIKELY_DELIMITERS = ['\t', ';', '|', ','];

const SAMPLE_ROWS = 50;

/** The first rows that are not empty, and are whole. */
export function firstRows(file: Sniffed, delimiter: string): OpeningRow[] {
  const rows: OpeningRow[] = [];
  for (const row of openingRows(file, delimiter))
    if ((!file.isWhole && row.end === file.head.length) || rows.push(row) === SAMPLE_ROWS) break;
  return rows;
}

export function isEmptyRow(fields: readonly string[]): boolean {
  return fields.every((field) => field.trim() === '');
}

export function isAboveEmptyRow({ end }: OpeningRow, { head }: Sniffed): boolean {
  return /^[ \t,;|]*\r?\n/.test(head.toString('latin1', end, end + 100));
}

/**
 * The one that divides the greatest share of lines into rows of one width. Rows would not compare: under a
 * wrong delimiter, each line of a quoted cell is a row.
 */
export function likeliestDelimiter(file: Sniffed): string {
  const linesIn = (rows: readonly OpeningRow[]): number =>
    rows.reduce((sum, { row }) => sum + row.split('\n').length, 0);
  const scores = LIKELY_DELIMITERS.map((delimiter) => {
    const rows = firstRows(file, delimiter);
    const width = usualWidth(rows);
    return width > 1 ? linesIn(rows.filter(({ columns }) => columns.length === width)) / linesIn(rows) : 0;
  });
  return scores.some(Boolean) ? LIKELY_DELIMITERS[scores.indexOf(Math.max(...scores))]! : ',';
}

function usualWidth(rows: readonly OpeningRow[]): number {
  const widths = rows.map(({ columns }) => columns.length);
  const counted = widths.map((width) => ({ width, count: widths.filter((other) => other === width).length }));
  return counted.sort((a, b) => b.count - a.count || b.width - a.width)[0]?.width ?? 0;
}

/** A title fills only the first cell of a wider table. Over two columns, that could be a header with one name left out. */
export function countTitles(rows: readonly OpeningRow[], file: Sniffed): number {
  const width = usualWidth(rows);
  if (width < 2) return 0;
  const preamble = countPreamble(rows);
  const isTitle = (row: OpeningRow): boolean =>
    isEmptyRow(row.columns.slice(1)) && (isAboveEmptyRow(row, file) || row.columns.length === 1 || width > 2);
  return Math.max(
    rows.findIndex((row, n) => n >= preamble && !isTitle(row)),
    0,
  );
}

/** Rows such as `Exported,2026`, which an empty row sets off from a wider table. */
function countPreamble(rows: readonly OpeningRow[]): number {
  const table = rows.findIndex(({ columns }) => !columns[0] || !isEmptyRow(columns.slice(2)));
  // In a double-spaced file a gap says nothing.
  const isSetOff = rows[table]?.isAfterGap && !rows[table + 1]?.isAfterGap;
  return isSetOff && rows[table]!.columns.filter(looksLikeName).length > 2 ? table : 0;
}

function looksLikeName(cell: string): boolean {
  return /\p{L}/u.test(cell);
}
