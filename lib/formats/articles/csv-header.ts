import { withoutLineEnd } from '../bytes';
import { CSV_DELIMITERS, csvFields, csvFraming, hasCrRows } from '../csv';
import { crToLf } from '../line-ends';
import { type Sniffed } from '../source';
import { type CsvLayout, type Detected, HEADER_DEPTH } from './article';
import { columnNamed } from './csv-articles';

interface Row {
  readonly row: string;
  readonly columns: string[];
  readonly end: number;
  /** Whether the row above was empty. */
  readonly isAfterGap: boolean;
}

/** Finds the first row, at any delimiter, that names the text column. */
export function csvHeader(file: Sniffed, textField: string): (Detected & { layout: CsvLayout }) | undefined {
  const newline = hasCrRows(file.head) ? 'cr' : file.source.newline;
  const head = newline === 'cr' ? crToLf(file.head) : file.head;
  const candidates = CSV_DELIMITERS.flatMap((delimiter) => {
    const header = headerAmong(openingRows(head, file.source.start, delimiter), textField);
    return header ? [{ delimiter, ...header }] : [];
  });
  const [best] = candidates.sort((a, b) => a.end - b.end || b.columns.length - a.columns.length);
  if (!best) return undefined;
  const { end, depth, ...layout } = best;
  return {
    // A line may start inside a quoted field, and only reading from the top can tell.
    source: { ...file.source, newline, start: end, splittable: false },
    layout: { format: 'csv', ...layout },
    notes: depth > 0 ? [`${file.source.location}: skipped the title above the header.`] : [],
  };
}

/** Only titles may be above it. A row with a cell that says `text`, below a row as full, is data. */
function headerAmong(
  rows: Iterable<Row>,
  textField: string,
): (Omit<CsvLayout, 'format' | 'delimiter'> & { end: number; depth: number }) | undefined {
  let found;
  let depth = 0;
  let widestAbove = 0;
  for (const { row, columns, end, isAfterGap } of rows) {
    // A lone cell may be a title that happens to say Text.
    const filled = columns.filter(Boolean).length;
    const textColumn = columnNamed(columns, textField);
    if (isAfterGap && widestAbove <= 2) widestAbove = 0; // Rows such as `Exported,2026`, set off by an empty one.
    if (textColumn >= 0 && filled > widestAbove && (!found || columns[textColumn] === textField)) {
      found = { header: row, columns, textColumn, end, depth };
      if (filled > 1 || columns[textColumn] === textField) break;
    }
    widestAbove = Math.max(widestAbove, filled);
    if (++depth === HEADER_DEPTH) break;
  }
  return found;
}

/** For a message: the fields of the row that looks most like a header. */
export function likelyColumns({ source, head }: Sniffed): string[] {
  const rows = CSV_DELIMITERS.flatMap((delimiter) => {
    const [first, second] = openingRows(head, source.start, delimiter);
    return [first?.columns ?? [], second?.columns ?? []].map((columns) => columns.filter(Boolean));
  });
  const looksLikeNames = (columns: string[]): boolean =>
    columns.length > 1 && columns.every((name) => name.length <= 40);
  return rows.find(looksLikeNames) ?? rows[0]!;
}

/** The first rows of a file, split at a delimiter, each with where it ends. */
export function* openingRows(head: Buffer, start: number, delimiter: string): Iterable<Row> {
  const framing = csvFraming(delimiter);
  for (let at = start, isAfterGap = false; at < head.length;) {
    const end = framing.endOfRecord(head, at, true) ?? head.length;
    const row = withoutLineEnd(head.subarray(at, end));
    const columns = (csvFields(row, delimiter) ?? []).map((field) => field.toString().trim());
    if (columns.some(Boolean)) yield { row: row.toString(), columns, end, isAfterGap };
    isAfterGap = !columns.some(Boolean);
    at = end;
  }
}
