import { InputError, UsageError } from '../../errors';
import { openingRows } from '../../formats/articles/csv-header';
import { hasCrRows } from '../../formats/csv';
import { crToLf } from '../../formats/line-ends';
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

/** A row from the head of a file, with its fields trimmed. `end` is where the next starts. */
export interface OpeningRow {
  readonly row: string;
  readonly columns: readonly string[];
  readonly end: number;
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
  if (named !== undefined && !/^[\t!#-~]$/.test(named))
    throw new UsageError(
      `A delimiter is one ASCII character other than a quote or a space, not ${show(named, 20)}.`,
    );
  return {
    inspect(sniffed) {
      const file = asCsv(sniffed);
      const delimiter = named ?? likeliestDelimiter(file);
      if (!header) return { source: file.source, delimiter, layout: { delimiter } };
      const rows = firstRows(file, delimiter);
      const titles = countTitles(rows, file);
      const { columns = [], end = file.source.start } = rows[titles] ?? {};
      if (!file.isWhole && columns.length === 0)
        throw new InputError(
          `${file.source.location} has no header row near its start. If it has none, pass { header: false }.`,
        );
      return {
        source: { ...file.source, start: end },
        delimiter,
        layout: { delimiter, names: distinctNames(columns) },
        notes: titles > 0 ? [`${file.source.location}: skipped the title above the header.`] : [],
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

/** Allows for rows that end with CR while their quoted cells hold LF, and for Excel's opening `sep=;` line. */
export function asCsv(file: Sniffed): Sniffed {
  const newline = hasCrRows(file.head) ? 'cr' : file.source.newline;
  const head = newline === 'cr' ? crToLf(file.head) : file.head;
  const [hint = ''] =
    /^"?sep=."?\r?\n/i.exec(head.toString('latin1', file.source.start, file.source.start + 10)) ?? [];
  return { ...file, head, source: { ...file.source, newline, start: file.source.start + hint.length } };
}

/** The first rows that are not empty, and are whole. */
export function firstRows({ head, source, isWhole }: Sniffed, delimiter: string): OpeningRow[] {
  const rows: OpeningRow[] = [];
  for (const row of openingRows(head, source.start, delimiter))
    if ((!isWhole && row.end === head.length) || rows.push(row) === SAMPLE_ROWS) break;
  return rows;
}

export function isEmptyRow(fields: readonly string[]): boolean {
  return fields.every((field) => field.trim() === '');
}

export function isAboveEmptyRow({ end }: OpeningRow, { head }: Sniffed): boolean {
  return /^[ \t,;|]*\r?\n/.test(head.toString('latin1', end, end + 100));
}

/** The one that divides the most rows into the same number of fields. */
function likeliestDelimiter(file: Sniffed): string {
  const scores = LIKELY_DELIMITERS.map((delimiter) => {
    const rows = firstRows(file, delimiter);
    const { width, count } = usualWidth(rows);
    return width > 1 ? count : 0;
  });
  return scores.some(Boolean) ? LIKELY_DELIMITERS[scores.indexOf(Math.max(...scores))]! : ',';
}

function usualWidth(rows: readonly OpeningRow[]): { width: number; count: number } {
  const widths = rows.map(({ columns }) => columns.length);
  const counted = widths.map((width) => ({ width, count: widths.filter((other) => other === width).length }));
  return counted.sort((a, b) => b.count - a.count || b.width - a.width)[0] ?? { width: 0, count: 0 };
}

/** A title fills only the first cell of a wider table. Over two columns, that could be a header with one name left out. */
function countTitles(rows: readonly OpeningRow[], file: Sniffed): number {
  const { width } = usualWidth(rows);
  const isTitle = (row: OpeningRow): boolean =>
    isEmptyRow(row.columns.slice(1)) && (isAboveEmptyRow(row, file) || row.columns.length === 1 || width > 2);
  return width > 1
    ? Math.max(
        rows.findIndex((row) => !isTitle(row)),
        0,
      )
    : 0;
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

function byName(names: readonly string[]): RowParser<Record<string, string>> {
  const template = Object.fromEntries(names.map((name) => [name, '']));
  const needed = names.findLastIndex((name, index) => name !== `_c${index}`) + 1;
  return (fields) => {
    if (isEmptyRow(fields)) return undefined;
    if (fields.length < needed) return TOO_FEW;
    if (fields.length > names.length && !isEmptyRow(fields.slice(names.length))) return TOO_MANY;
    const row = { ...template };
    for (let index = 0; index < names.length; index++) row[names[index]!] = fields[index] ?? '';
    return row;
  };
}
