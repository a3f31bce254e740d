import { InputError } from '../errors';

const EXPORT = 'Export it as CSV or JSON Lines.';
const UNPACK = 'Unpack it first: spellsift reads plain, gzip and zstd files.';

/** Patterns over a file's first bytes, read as Latin-1. The first match wins. */
/* eslint-disable no-control-regex */
const SIGNATURES: readonly (readonly [RegExp, what: string, advice: string])[] = [
  [/^%PDF-\d/, 'a PDF document', 'Extract its text first.'],
  [/^PAR1[\x00-\x1f]/, 'a Parquet file', EXPORT],
  [/^ARROW1\0/, 'an Arrow file', EXPORT],
  [/^SQLite format 3\0/, 'an SQLite database', EXPORT],
  [/^PK\x03\x04.*(xl\/|opendocument\.spreadsheet)/s, 'a spreadsheet (Excel or OpenDocument)', EXPORT],
  [
    /^PK\x03\x04.*(word\/|opendocument\.text|epub\+zip)/s,
    'a word-processor document or e-book',
    'Save it as plain text.',
  ],
  [/^PK\x03\x04/, 'a zip archive (or a spreadsheet or document, which are zip archives)', UNPACK],
  [/^\xd0\xcf\x11\xe0/, 'an Excel spreadsheet or Word document in the old binary format', EXPORT],
  [/^\{\\rtf1/, 'a rich text (RTF) document', 'Save it as plain text.'],
  [/^BZh\d1AY&SY/, 'a bzip2 file', UNPACK],
  [/^\xfd7zXZ\0/, 'an xz file', UNPACK],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', UNPACK],
  [/^.{257}ustar(\0| {2}\0)/s, 'a tar archive', UNPACK],
  [/^(\x1f\x8b|\x28\xb5\x2f\xfd)/, 'compressed twice', 'Decompress it once first.'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'a picture', 'Check the path.'],
];
/* eslint-enable no-control-regex */

/** Refuses a file that is of a well-known kind other than text, saying which. */
export function refuseForeignFile(head: Buffer, location: string): void {
  const start = head.toString('latin1');
  const match = SIGNATURES.find(([signature]) => signature.test(start));
  if (match) throw new InputError(`${location} is ${match[1]}, not a text file. ${match[2]}`);
}
