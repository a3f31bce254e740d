import { isBlank, PIPE } from '../bytes';
import type { Span } from '../lines';
import type { ArticleFormat } from './article';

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

const COLUMN_NAME = String.raw`\s*"?[\w #.()-]{0,30}"?\s*`;
const NAMES_ONLY = new RegExp(`^${COLUMN_NAME}(\\|${COLUMN_NAME})+$`);
const ID_COLUMN = /^\W*(\w*[ _])?(id|articleid|docid|no|nr|num|number|index|key)\W*\|/i;
const TEXT_COLUMN = /\|\W*(article[ _]?)?(text|body|content|article)s?\W*$/i;

/**
 * The last line to skip, among those before a file's first article: a header row such as `id|text`, or else a
 * title that a blank line sets off. Other stray lines are left to be rejected, so that nothing is lost.
 */
export function lastLineOfHeading(
  opening: readonly Span[],
): { index: number; kind: 'header' | 'title' } | undefined {
  const lines = opening.map(({ bytes }) => bytes.toString());
  const header = lines.findIndex(
    (line) => NAMES_ONLY.test(line) && (ID_COLUMN.test(line) || TEXT_COLUMN.test(line)),
  );
  if (header >= 0) return { index: header, kind: 'header' };
  // A spreadsheet pads every row with separators, and may put `sep=|` first.
  const unpadded = lines.map((line) => line.replace(/[\s|]+$/, ''));
  if (unpadded[0] === 'sep=') return { index: 0, kind: 'title' };
  const title = unpadded.slice(0, Math.max(unpadded.indexOf(''), 0));
  const isTitle = title.length > 0 && title.every((line) => line.length <= 100 && !line.includes('|'));
  return isTitle ? { index: title.length - 1, kind: 'title' } : undefined;
}
