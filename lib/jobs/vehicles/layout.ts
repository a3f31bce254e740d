import { firstRows, isAboveEmptyRow, isEmptyRow, LIKELY_DELIMITERS } from '../../dataset/sources/csv';
import type { Inspection } from '../../dataset/sources/file-format';
import { InputError } from '../../errors';
import { HEADER_DEPTH } from '../../formats/articles/article';
import { type OpeningRow, sniffedAsCsv } from '../../formats/csv';
import type { Sniffed } from '../../formats/source';
import { shortened } from '../../printable';
import { type DecimalMark, decimalMarkOf } from './numbers';

export interface Columns {
  readonly id: number;
  readonly efficiency: number;
  readonly width: number;
}

export interface Layout extends Columns {
  readonly delimiter: string;
  readonly decimalMark: DecimalMark;
}

const HEADERLESS: Columns = { id: 0, efficiency: 1, width: 2 };
/** Best first, and matched against a name's letters and digits in lower case. */
const ID_NAMES = [/^vehicleid$/, /^(vehicle|id)$/];
const EFFICIENCY_NAMES = [/^fuelefficiency$/, /efficiency/];

/** Finds a file's delimiter, its header if it has one, and where its records start. */
export function inspectEfficiencies(sniffed: Sniffed): Inspection<Layout> {
  const file = sniffedAsCsv(sniffed);
  const { location } = file.source;
  const guesses = LIKELY_DELIMITERS.map((delimiter) => guessAt(file, delimiter));
  const best =
    guesses.find(({ header }) => header >= 0) ?? guesses.toSorted((a, b) => b.records - a.records)[0]!;
  const { delimiter, rows, header, columns, records } = best;
  if (header < 0 && records === 0 && rows[0] && guesses.every((guess) => guess.rows.length > 0)) {
    throw new InputError(
      `${location} is the wrong kind of file: it starts ${JSON.stringify(shortened(rows[0].row, 60))}. It should have ` +
        'the columns vehicleId and fuelEfficiency: under those names, or else alone and in that order.',
    );
  }

  const firstRecord = rows.findIndex((row) => isRecord(row, columns));
  const isHeaderFirst = header >= 0 && (firstRecord < 0 || header < firstRecord);
  const titles = isHeaderFirst ? header : Number(isTitle(rows[0], file));
  const lastSkipped = rows[isHeaderFirst ? header : titles - 1];
  const seenMark = decimalMarkOf(rows.map((row) => row.columns[columns.efficiency] ?? ''));
  const hasCommas = rows.some((row) => row.columns[columns.efficiency]?.includes(','));
  const likelyMark = hasCommas ? (delimiter === ';' ? ',' : 'unknown') : '.';
  return {
    source: { ...file.source, start: lastSkipped?.end ?? file.source.start },
    delimiter,
    layout: { ...columns, delimiter, decimalMark: seenMark === 'unknown' ? likelyMark : seenMark },
    notes:
      titles > 0 ? [`${location}: skipped the title ${JSON.stringify(shortened(rows[0]!.row, 50))}.`] : [],
  };
}

/** The columns that a row names, if it is a header. Of two columns, one known name is enough. */
export function columnsNamedBy(fields: readonly string[]): Columns | undefined {
  const names = fields.map((field) => field.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ''));
  const width = names.findLastIndex(Boolean) + 1;
  const columnOf = (patterns: RegExp[]): number | undefined =>
    patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((column) => column >= 0);
  const [id, efficiency] = [columnOf(ID_NAMES), columnOf(EFFICIENCY_NAMES)];
  if (id !== undefined && efficiency !== undefined) return { id, efficiency, width };
  const isTwoNames = width === 2 && names.slice(0, 2).every((name) => /^\p{L}/u.test(name));
  if (isTwoNames && id !== undefined) return { id, efficiency: 1 - id, width };
  const exact = names.indexOf('fuelefficiency');
  return isTwoNames && exact >= 0 ? { id: 1 - exact, efficiency: exact, width } : undefined;
}

interface Guess {
  readonly delimiter: string;
  readonly rows: readonly OpeningRow[];
  /** Among the rows, or -1. */
  readonly header: number;
  readonly columns: Columns;
  readonly records: number;
}

function guessAt(file: Sniffed, delimiter: string): Guess {
  const rows = firstRows(file, delimiter);
  const named = rows.slice(0, HEADER_DEPTH).map((row) => columnsNamedBy(row.columns));
  const header = named.findIndex(Boolean);
  const columns = named[header] ?? HEADERLESS;
  const isFilledOrEmpty = (row: OpeningRow): boolean =>
    isRecord(row, columns) || (row.columns.length === 2 && row.columns[1] === '');
  return { delimiter, rows, header, columns, records: rows.filter(isFilledOrEmpty).length };
}

function isRecord({ columns }: OpeningRow, { efficiency, width }: Columns): boolean {
  return /^[+−-]?[.,]?\d[\d.,'’\se+-]*$/i.test(columns[efficiency] ?? '') && isEmptyRow(columns.slice(width));
}

/** With no header under it, a title must not be mistaken for a vehicle whose first reading is empty or lost. */
function isTitle(row: OpeningRow | undefined, file: Sniffed): boolean {
  if (!row?.columns[0] || !isEmptyRow(row.columns.slice(1))) return false;
  const isWords = /\p{L}\s+\p{L}/u.test(row.columns[0]);
  const isSetOff = isAboveEmptyRow(row, file);
  return row.columns.length === 1 ? isWords || isSetOff : isWords && isSetOff;
}
