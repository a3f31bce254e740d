// One entry a line: the misspelling, a separator, then corrections. A spreadsheet may have quoted any field,
// or the whole line.

export type Separator = ',' | '|' | '->' | '\t' | ';';

export interface Entry {
  readonly misspelling: string;
  readonly corrections: readonly string[];
}

/** Bounded, because the pattern needs stack for each character. */
const QUOTED = /^"((?:[^"]|""){0,10000})"\s*/;
const LINES_TO_SAMPLE = 200;

/** The separator that comes first on most of the opening lines. */
export function findSeparator(text: string): Separator | undefined {
  const votes = new Map<Separator, number>();
  let sampled = 0;
  for (const [line] of text.matchAll(/^[ \t]*[^#\s].*/gm)) {
    const first = /,|\||->|\t(?!\s*->)|;/.exec(unwrapped(line).replace(QUOTED, ''))?.[0] as
      Separator | undefined;
    if (first) votes.set(first, (votes.get(first) ?? 0) + 1);
    if (++sampled === LINES_TO_SAMPLE) break;
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** A comment, a blank line, or a spreadsheet's empty row. */
export function isFiller(line: string): boolean {
  return /^\s*"?#|^[\s",;|]*$|^sep=.$/.test(line);
}

/** Undefined if the line has no separator. */
export function parseEntry(line: string, separator: Separator): Entry | undefined {
  const bare = unwrapped(line);
  const cut = bare.indexOf(separator, QUOTED.exec(bare)?.[0].trimEnd().length);
  if (cut < 0 && !line.includes(separator)) return undefined;
  const rest = cut < 0 ? '' : bare.slice(cut + separator.length).replace(/\s#.*/, '');
  const corrections = rest.replaceAll('"', '').replaceAll(separator, ',').split(',');
  return {
    misspelling: unquoted((cut < 0 ? bare : bare.slice(0, cut)).trim()).trim(),
    corrections: corrections.map((correction) => correction.trim()).filter(Boolean),
  };
}

function unwrapped(line: string): string {
  return unquoted(line.trim());
}

function unquoted(field: string): string {
  const match = QUOTED.exec(field);
  return match?.[0].length === field.length ? match[1]!.replaceAll('""', '"') : field;
}
