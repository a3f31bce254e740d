import { InputError } from '../errors';
import { shortened } from '../printable';
import { plural } from '../units';
import {
  type Entry,
  findSeparator,
  headerOrder,
  isFiller,
  parseEntry,
  restOfPlainLine,
  type Separator,
} from './dictionary-syntax';
import { type WordList, wordListOf } from './word-lists';
import { fold, keyOf, type WordRule } from './word-rule';

export interface CompiledDictionary {
  readonly misspellings: WordList;
  /** The text from the first entry on, for `correctionsOf`. */
  readonly entries: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const LINES_ABOVE_HEADER = 5;

/** `text` has LF line ends. `location` is for messages. */
export function compileDictionary(text: string, rule: WordRule, location: string): CompiledDictionary {
  const separator = findSeparator(text);
  if (!separator) throw notADictionary(location, text);
  const start = endOfHeader(text, separator, location);
  const entries = text.slice(start);

  const rest = restOfPlainLine(separator);
  const keys: string[] = entries.match(new RegExp(`^([a-z]+)(?=${rest})`, 'gm')) ?? [];
  const unreadable: number[] = [];
  let unmatchable = 0;
  for (const { 0: line, index } of entries.matchAll(new RegExp(`^(?!([a-z]+)${rest}).+`, 'gm'))) {
    if (isFiller(line)) continue;
    const entry = parseEntry(line, separator);
    if (!entry) unreadable.push(start + index);
    else if (/^$|\s|^\{"/.test(entry.misspelling)) unmatchable++;
    else if (isInForce(entry, rule)) keys.push(keyOf(entry.misspelling, rule));
  }

  const isMostlyIds =
    keys.slice(0, 100).filter((key) => /^\d+$/.test(key)).length > Math.min(keys.length, 100) / 2;
  // One stray line may be a title. More stray lines than entries is another kind of file.
  if (keys.length === 0 || unreadable.length + unmatchable - 1 > keys.length || isMostlyIds)
    throw notADictionary(location, text);
  return {
    misspellings: wordListOf(keys),
    entries,
    notes: start > 0 ? [`${location}: skipped the header on line ${lineAt(text, start - 1)}.`] : [],
    warnings: unreadable
      .slice(0, 1)
      .map(
        (first) =>
          `${location}: skipped ${plural(unreadable.length, 'line')} without the separator ${JSON.stringify(separator)}, ` +
          `from line ${lineAt(text, first)}.`,
      ),
  };
}

/** The corrections that a compiled dictionary's `entries` give for some keys. */
export function correctionsOf(
  entries: string,
  keys: readonly string[],
  rule: WordRule,
): Map<string, string[]> {
  const found = new Map(keys.map((key): [string, string[]] => [key, []]));
  const separator = findSeparator(entries);
  if (!separator || keys.length === 0) return found;
  const plainKeys = keys.filter((key) => /^[a-z]+$/.test(key)).join('|') || '(?!)';
  const candidates = new RegExp(
    `^(?:(?!([a-z]+)${restOfPlainLine(separator)})|(?=(?:${plainKeys})\\b)).+`,
    'gm',
  );
  for (const line of entries.match(candidates) ?? []) {
    const entry = isFiller(line) ? undefined : parseEntry(line, separator);
    const known = entry && found.get(keyOf(entry.misspelling, rule));
    if (known && isInForce(entry, rule))
      known.push(...entry.corrections.filter((word) => !known.includes(word)));
  }
  return found;
}

/** Under the natural rule, `english->English` would make a correct word misspelled. */
function isInForce({ misspelling, corrections }: Entry, rule: WordRule): boolean {
  return rule === 'exact' || !corrections.map(fold).includes(fold(misspelling));
}

/** Where the entries start: after a header row and any title above it, or else at 0. */
function endOfHeader(text: string, separator: Separator, location: string): number {
  let seen = 0;
  for (const { 0: line, index } of text.matchAll(/.+/g)) {
    if (isFiller(line)) continue;
    const entry = parseEntry(line, separator);
    const order = entry && headerOrder(entry);
    if (order === 'usual') return index + line.length;
    if (order === 'reversed') {
      throw new InputError(
        `${location}: the header on line ${lineAt(text, index)} has the corrections first. Swap the columns.`,
      );
    }
    const isRealEntry = entry && entry.corrections.length > 0 && !entry.misspelling.includes(' ');
    if (isRealEntry || ++seen > LINES_ABOVE_HEADER) break;
  }
  return 0;
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

function notADictionary(location: string, text: string): InputError {
  const start = text.trimStart().split('\n', 1)[0]!;
  return new InputError(
    `${location} is not a usable dictionary: ${start ? `it starts ${JSON.stringify(shortened(start, 50))}` : 'it is empty'}. ` +
      'Each line should be a misspelling, a separator (, | -> ; or tab) and its correction, as in teh,the. ' +
      'The dictionary comes before the articles: are they swapped?',
  );
}
