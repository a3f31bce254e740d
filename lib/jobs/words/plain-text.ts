import { chapterNamedBy, type Heading, tidied } from './headings';

// Plain text has no markup, so a heading is known by standing apart: a line that names a chapter, and that
// does not carry on a sentence from the line above.

const LIKELY_LINE =
  /^[\p{Zs}\t\f\uFEFF_*#=[(—–-]*(?:(?:C|L|P|E)(?:hap|etter|rologue|pilogue|HAP|ETTER|ROLOGUE|PILOGUE)|T(?:he|HE) [PE](?:ro|pi|RO|PI)).*/gmu;
/** Gutenberg wraps at about 70 characters, so a line of this length probably goes on. */
const FULL_LINE = 55;
const LONGEST_TITLE = 250;
const LOOK_AROUND = 600;

export function plainHeadings(text: string): Heading[] {
  const headings: Heading[] = [];
  for (const { 0: line, index: start } of text.matchAll(LIKELY_LINE)) {
    const name = chapterNamedBy(line);
    if (!name) continue;
    const above =
      text
        .slice(Math.max(start - LOOK_AROUND, 0), start)
        .split('\n')
        .at(-2)
        ?.trim() ?? '';
    const startsParagraph = !/[\p{L}\p{N}]/u.test(above);
    const isShort = line.trim().length < FULL_LINE;
    if (!startsParagraph && !chapterNamedBy(above) && !(isShort && /[.!?"”’\]]$/.test(above))) continue;

    const title = titleFrom(line, text.slice(start + line.length, start + line.length + LOOK_AROUND));
    if (title) headings.push({ ...name, title: tidied(title), start, end: start + title.length });
  }
  return headings;
}

/** The line, with those under it if they finish the title. Undefined if it only opens a paragraph of prose. */
function titleFrom(line: string, after: string): string | undefined {
  const lines = after.split('\n').slice(1);
  const end = lines.findIndex((next) => next.trim() === '' || chapterNamedBy(next));
  const rest = end < 0 ? lines : lines.slice(0, end);
  const whole = [line, ...rest].join('\n');
  if (line.trim().length < FULL_LINE)
    return rest.length > 0 && isSubtitle(rest, lines.slice(rest.length)) ? whole : line;
  if (whole.length <= LONGEST_TITLE && (isInCapitals(line) || !readsAsProse(whole))) return whole;
  // Some books run the text on from a heading in capitals.
  return isInCapitals(line) ? /^[^.:—]{1,40}[.:—]?/.exec(line)![0] : undefined;
}

function isSubtitle(lines: readonly string[], below: readonly string[]): boolean {
  const text = lines.join(' ').trim();
  const next = below.find((line) => line.trim() !== '');
  const hasTextBelow = next !== undefined && !chapterNamedBy(next);
  const isShortLine = lines.length === 1 && text.length < FULL_LINE;
  return (
    hasTextBelow &&
    text.length <= LONGEST_TITLE &&
    /^\W*[\p{Lu}\d]/u.test(text) &&
    (!/\p{Ll}/u.test(text) || (isShortLine && !readsAsProse(text)))
  );
}

function isInCapitals(line: string): boolean {
  return /^\P{L}*\p{Lu}{3}/u.test(line);
}

/** It ends as a sentence does, and most of its words are in lower case. */
function readsAsProse(text: string): boolean {
  const words = text.match(/\p{L}+/gu) ?? [];
  return (
    /[.!?,:]["”’]?\s*$/.test(text) && words.filter((word) => /^\p{Ll}/u.test(word)).length >= words.length / 2
  );
}
