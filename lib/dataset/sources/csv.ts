import { InputError, UsageError } from '../../errors';
import { sniffedAsCsv } from '../../formats/csv';
import { show } from '../values/text';
import { countTitles, firstRows, isEmptyRow, likeliestDelimiter } from './csv-head';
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
