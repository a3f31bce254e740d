import { isUtf8 } from 'node:buffer';
import { InputError } from '../errors';
import { GUESSED_1252, UTF8 } from './encoding';
import { decodeWindows1252 } from './transcode';

/** What Western text does not hold, but other code pages give when they are read as Windows-1252. */
const IMPLAUSIBLE = new RegExp(
  [
    '\\uFFFD', // a byte that Windows-1252 leaves undefined
    '(?=[^\\0-\\x7f]{0,3}\\p{L})[^\\0-\\x7f\\s‘’“”«»–—…•]{4,}', // whole words of high bytes: Cyrillic, Greek, CJK
    '(?:[‚ƒ][^\\s]){3,}', // kana in Shift JIS, whose second bytes may be ASCII
    '(?<=[a-z])[À-ÖØ-ÞŠŒŽŸƒ]', // a capital inside a word: Mac Roman
    '(?<=[a-z])[‚„†‡ˆ‰‹›˜¡¢£¤¥¦§¨¬¯±³µ¶¸¹¼½¾¿](?=[a-z])', // a symbol inside a word: DOS, Central European
  ].join('|'),
  'gu',
);
const NON_ASCII = /[^\0-\x7f]/g;

/** Decides what a sample that is not valid UTF-8 is: UTF-8 with some damage, Windows-1252, or too unclear to read. */
export function guessEncoding(sample: Buffer, location: string): string {
  const lines = sample.toString('latin1').split(/\r\n?|\n/);
  const isValid = (line: string): boolean => isUtf8(Buffer.from(line, 'latin1'));

  const asUtf8 = sample.toString();
  const isMostlyValid = count(asUtf8, NON_ASCII) > 2 * count(asUtf8, /\uFFFD/g);
  const startsValid = isValid(lines.find((line) => count(line, NON_ASCII) > 0) ?? '');
  if (isMostlyValid || startsValid) return UTF8;

  const as1252 = decodeWindows1252(sample);
  if (count(as1252, IMPLAUSIBLE) <= count(as1252, NON_ASCII) / 5) return GUESSED_1252;

  const invalid = lines.filter((line) => !isValid(line));
  if (invalid.length <= lines.length / 50) return UTF8;
  throw new InputError(
    `${location} is not UTF-8 (see line ${lines.indexOf(invalid[0]!) + 1}), and does not read as Windows-1252 either. ` +
      'Name its encoding with --encoding, such as windows-1251, macroman or shift_jis.',
  );
}

/** How many characters the pattern matches. */
function count(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, '').length;
}
