import { CSV_DELIMITERS, type OpeningRow, openingRows, sniffedAsCsv } from '../csv';
import { type Sniffed } from '../source';
import { type CsvLayout, type Detected, HEADER_DEPTH } from './article';
import { columnNamed } from './csv-articles';

/** Finds the first row, at any delimiter, that names the text column. */
export function csvHeader(
  sniffed: Sniffed,
  textField: string,
): (Detected & { layout: CsvLayout }) | undefined {
  const file = sniffedAsCsv(sniffed);
  const candidates = CSV_DELIMITERS.flatMap((delimiter) => {
    const header = headerAmong(openingRows(file, delimiter), textField);
    return header ? [{ delimiter, ...header }] : [];
  });
  const [best] = candidates.sort((a, b) => a.end - b.end || b.columns.length - a.columns.length);
  if (!best) return undefined;
  const { end, depth, ...layout } = best;
  return {
    // A line may start inside a quoted field, and only reading from the top can tell.
    source: { ...file.source, start: end, splittable: false },
    layout: { format: 'csv', ...layout },
    notes: depth > 0 ? [`${file.source.location}: skipped the title above the header.`] : [],
  };
}

/** Only titles may be above it. A row with a cell that says `text`, below a row as full, is data. */
function headerAmong(
  rows: Iterable<OpeningRow>,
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
export function likelyColumns(sniffed: Sniffed): string[] {
  const file = sniffedAsCsv(sniffed);
  const rows = CSV_DELIMITERS.flatMap((delimiter) => {
    const [first, second] = openingRows(file, delimiter);
    return [first?.columns ?? [], second?.columns ?? []].map((columns) => columns.filter(Boolean));
  });
  const looksLikeNames = (columns: string[]): boolean =>
    columns.length > 1 && columns.every((name) => name.length <= 40);
  return rows.find(looksLikeNames) ?? rows[0]!;
}
