import { isBlank, withoutLineEnd } from '../bytes';
import { csvFields, csvFraming } from '../csv';
import { type ArticleFormat, type CsvLayout, ID_FIELDS } from './article';

/** CSV with a header, which every part repeats. */
export function csvArticles({ delimiter, header, columns, textColumn }: CsvLayout): ArticleFormat {
  const idColumn = ID_FIELDS.map((name) => columnNamed(columns, name)).find((column) => column >= 0) ?? -1;
  const headers = [header, `\uFEFF${header}`].map((row) => Buffer.from(row));
  const isEmpty = (field: Buffer): boolean => isBlank(field.toString());
  return {
    framing: csvFraming(delimiter),
    preamble: `${header}\n`,
    ending: '\n',
    parse(bytes) {
      const record = withoutLineEnd(bytes);
      const fields = csvFields(record, delimiter);
      if (!fields) return { reason: 'a quote is never closed', record };
      const isEmptyRow = columns.length > 1 ? fields.every(isEmpty) : isEmpty(record);
      // Files that were joined, as by `cat part-*`, repeat their header.
      if (isEmptyRow || headers.some((row) => row.equals(record))) return undefined;
      if (!fields.slice(columns.length).every(isEmpty))
        return { reason: 'more fields than the header', record };
      const text = fields[textColumn];
      if (!text) return { reason: 'fewer fields than the header', record };
      return { id: fields[idColumn]?.toString().trim() ?? null, text, record };
    },
  };
}

/** The column of exactly that name, or else of that name in another case. -1 if there is none. */
export function columnNamed(columns: readonly string[], name: string): number {
  const exact = columns.indexOf(name);
  return exact >= 0 ? exact : columns.findIndex((column) => column.toLowerCase() === name.toLowerCase());
}
