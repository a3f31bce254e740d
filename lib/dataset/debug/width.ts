// How many columns of a terminal text takes. The libraries for this are ES modules only, which jest cannot
// load on Node 20.

const ONE_COLUMN_EACH = /^[ -~]*$/;
const NO_COLUMNS = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const TWO_COLUMNS = new RegExp(
  [
    '\\p{Emoji_Presentation}|\\p{Emoji}\\uFE0F',
    '[\\u1100-\\u115F\\uAC00-\\uD7A3\\uA960-\\uA97F]', // Hangul
    '[\\u2E80-\\u303E\\u3041-\\uA4CF\\uF900-\\uFAFF\\u{1B000}-\\u{1B2FF}\\u{20000}-\\u{3FFFD}]', // Han, kana and Yi
    '[\\uFE10-\\uFE19\\uFE30-\\uFE6F\\uFF01-\\uFF60\\uFFE0-\\uFFE6]', // vertical and full-width forms
  ].join('|'),
  'u',
);

let segmenter: Intl.Segmenter | undefined;

export function widthOf(text: string): number {
  return ONE_COLUMN_EACH.test(text)
    ? text.length
    : charactersOf(text).reduce((sum, each) => sum + columnsOf(each), 0);
}

/** At most `width` columns, with `…` where it was cut. */
export function cutTo(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let used = 1;
  return `${charactersOf(text)
    .filter((each) => (used += columnsOf(each)) <= width)
    .join('')}…`;
}

export function padTo(text: string, width: number, align: 'left' | 'right' = 'left'): string {
  const padding = ' '.repeat(Math.max(width - widthOf(text), 0));
  return align === 'left' ? text + padding : padding + text;
}

function charactersOf(text: string): string[] {
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

function columnsOf(character: string): number {
  return TWO_COLUMNS.test(character) ? 2 : NO_COLUMNS.test(character) ? 0 : 1;
}
