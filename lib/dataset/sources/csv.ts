import { InputError, UsageError } from '../../errors';
import { type OpeningRow, openingRows, sniffedAsCsv } from '../../formats/csv';
import { type Sniffed } from '../../formats/source';
import { show } from '../values/text';
import { readCsvRows, type RowParser } from './csv-rows';
import { type FileFormat, type FileOptions, Unusable } from './file-format';

export interface CsvOptions extends FileOptions {
  /** Whether each file's first row names its columns. True by default. */
  readonly header?: boolean;
  /** One character. By default it is found from each file's first rows: a comma, semicolon, tab or pipe. */
  readonly delimiter?: string;
}

interface Layout {
  readonly delimiter: string;
  readonly names?: readonly string[];
}

/** The comma is last, to lose a tie: `8,2;3,5` is two numbers. */
export const LIKELY_DELIMITERS = ['\t', ';', '|', ','];

const SAMPLE_ROWS = 50;
const TOO_FEW = new Unusable('fewer fields than the header');
const TOO_MANY = new Unusable('more fields than the header');

export function csvTable({ header = true, delimiter: named }: CsvOptions): FileFormat<unknown, Layout> {
  if (typeof header !== 'boolean')
    throw new UsageError(`csvFile's \`header\` must be true or false, not ${show(header, 60)}.`);
  if (named !== undefined && !/^[\t!#-~]$/.test(named))
    throw new UsageError(
      `A delimiter is one ASCII character other than a quote or a space, not ${show(named, 20)}.`,
    );
  return {
    inspect(sniffed) {
      const file = sniffedAsCsv(sniffed);
      const delimiter = named ?? file.statedDelimiter ?? likeliestDelimiter(file);
      if (!header) return { source: file.source, delimiter, layout: { delimiter } };
      const rows = firstRows(file, delimiter);
      const titles = countTitles(rows, file);
      const broken = rows.slice(0, titles + 1).find(({ columns }) => columns.length === 0);
      if (broken)
        throw new InputError(
          `${file.source.location} has a quote that is never closed, in or above its header: ${show(broken.row, 60)}.`,
        );
      const { row = '', columns = [], end = file.source.start } = rows[titles] ?? {};
      if (!file.isWhole && columns.length === 0)
        throw new InputError(
          `${file.source.location} has no header row near its start. If it has none, pass { header: false }.`,
        );
      return {
        source: { ...file.source, start: end },
        delimiter,
        layout: { delimiter, names: distinctNames(columns) },
        notes:
          titles > 0 ? [`${file.source.location}: skipped the title above the header ${show(row, 60)}.`] : [],
      };
    },
    read(file) {
      const { delimiter, names } = file.layout;
      return readCsvRows<unknown>(
        file,
        delimiter,
        names ? byName(names) : (fields) => (isEmptyRow(fields) ? undefined : fields),
      );
    },
  };
}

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
function likeliestDelimiter(file: Sniffed): string {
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
function countTitles(rows: readonly OpeningRow[], file: Sniffed): number {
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

/** As in Spark, a column without a name is `_c` and its index, and a repeated name gets its index too. */
function distinctNames(columns: readonly string[]): string[] {
  const names: string[] = [];
  for (const [index, column] of columns.entries()) {
    let name = column || `_c${index}`;
    while (names.includes(name)) name += index;
    names.push(name);
  }
  return names;
}

/** Files that were joined repeat their header, and any byte-order mark. In a lone column it could be a value. */
function repeatsHeader(fields: readonly string[], names: readonly string[]): boolean {
  const isName = (name: string, index: number): boolean => {
    const field = fields[index] ?? '';
    const text = (field.startsWith('\uFEFF"') ? field.slice(2, -1) : field).trim();
    if (text === '') return name === `_c${index}`;
    return name.startsWith(text) && (name === text || (name === text + index && names.includes(text)));
  };
  return names.length > 1 && names.every(isName);
}

function byName(names: readonly string[]): RowParser<Record<string, string>> {
  const template = Object.fromEntries(names.map((name) => [name, '']));
  const needed = names.findLastIndex((name, index) => name !== `_c${index}`) + 1;
  return (fields) => {
    if (isEmptyRow(fields) || repeatsHeader(fields, names)) return undefined;
    if (fields.length < needed) return TOO_FEW;
    if (fields.length > names.length && !isEmptyRow(fields.slice(names.length))) return TOO_MANY;
    const row = { ...template };
    for (let index = 0; index < names.length; index++) row[names[index]!] = fields[index] ?? '';
    return row;
  };
}
