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

  const { plainKeys, otherLines } = takePlainKeys(entries, separator);
  const keys: string[] = [];
  const unreadable: number[] = [];
  let unmatchable = 0;
  for (const { 0: line, index } of otherLines) {
    if (isFiller(line)) continue;
    const entry = parseEntry(line, separator);
    if (!entry) unreadable.push(start + index);
    else if (/^$|\s|^\{"/.test(entry.misspelling)) unmatchable++;
    else if (isInForce(entry, rule)) keys.push(keyOf(entry.misspelling, rule));
  }

  // One stray line may be a title. More stray lines than entries, or ids for keys, is another kind of file.
  const ids = keys.filter((key) => /^\d+$/.test(key)).length;
  const strays = Math.max(unreadable.length + unmatchable + ids - 1, 1);
  if (!hasLines(plainKeys, strays - (keys.length - ids))) throw notADictionary(location, text);
  return {
    misspellings: Buffer.concat([Buffer.from(plainKeys, 'latin1'), wordListOf(keys)]),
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

/** The keys of the plain lines, each followed by LF. No string is made for any one of them: there may be millions. */
function takePlainKeys(
  entries: string,
  separator: Separator,
): { plainKeys: string; otherLines: RegExpExecArray[] } {
  const otherLines = [...entries.matchAll(new RegExp(`^(?!([a-z]+)${restOfPlainLine(separator)}).*`, 'gm'))];
  const endOf = (line: RegExpExecArray | undefined): number => (line ? line.index + line[0].length + 1 : 0);
  const between = otherLines.map((line, n) => entries.slice(endOf(otherLines[n - 1]), line.index));
  const last = entries.slice(endOf(otherLines.at(-1)));
  const plainLines = between.join('') + (last && `${last}\n`);
  return { plainKeys: plainLines.replace(/[^a-z\n].*/g, ''), otherLines };
}

function hasLines(text: string, count: number): boolean {
  return count <= 0 || text.split('\n', count + 1).length > count;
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
    const isRealEntry = entry && entry.corrections.length > 0 && /^[^\sA-Z]+$/.test(entry.misspelling);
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
    `${location} is not a usable dictionary: ${start ? `it has too few entries, and starts ${JSON.stringify(shortened(start, 50))}` : 'it is empty'}. ` +
      'Each line should be a misspelling, a separator (, | -> ; or tab) and its correction, as in teh,the. ' +
      'The dictionary comes before the articles: are they swapped?',
  );
}
