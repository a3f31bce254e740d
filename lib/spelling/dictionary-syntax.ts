// One entry a line: the misspelling, a separator, then corrections. A spreadsheet may have quoted any field,
// or the whole line.

export type Separator = ',' | '|' | '->' | '\t' | ';';

export interface Entry {
  readonly misspelling: string;
  readonly corrections: readonly string[];
}

const QUOTED = /^"((?:[^"]|"")*)"\s*/;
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

const WRONG_COLUMN =
  /^(mis-?spell(ing|ed|t)?|wrong|incorrect|typo|error|mistake|bad|word|from|key|term|original|source|falsch|fehler|col(umn)? ?1)s?([ _-]?(word|spelling|form)s?)?$/i;
const RIGHT_COLUMN =
  /^(correct(ion|ed)?|right|fix(ed|e)?|good|replacement|suggestion|to|value|target|richtig|korrektur|col(umn)? ?2)s?([ _-]?(word|spelling|form|\d)s?)?$/i;

/** Whether an entry is really the names of the columns, and if so, in which order. */
export function headerOrder({
  misspelling,
  corrections: [second = ''],
}: Entry): 'usual' | 'reversed' | undefined {
  if (WRONG_COLUMN.test(misspelling) && RIGHT_COLUMN.test(second)) return 'usual';
  return RIGHT_COLUMN.test(misspelling) && WRONG_COLUMN.test(second) ? 'reversed' : undefined;
}

function unwrapped(line: string): string {
  return unquoted(line.trim());
}

function unquoted(field: string): string {
  const match = QUOTED.exec(field);
  return match?.[0].length === field.length ? match[1]!.replaceAll('""', '"') : field;
}
