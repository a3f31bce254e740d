import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../errors';
import { CR, LF } from '../formats/bytes';
import { findFile } from '../formats/inputs';
import { readWholeText, sniff } from '../formats/source';
import { LIMITS } from '../limits';
import type { Store } from '../storage/store';
import { formatBytes } from '../units';

/** The text of a dictionary or lexicon, however it was saved, in UTF-8 with LF line ends. */
export async function readWordFile(
  store: Store,
  location: string,
  role: 'dictionary' | 'lexicon',
  encoding?: string,
): Promise<{ text: Buffer; notes: string[] }> {
  const file = await findFile(store, location, role);
  const read = async (named?: string): Promise<{ bytes: Buffer; notes: string[] }> => {
    const { source, notes } = await sniff(store, file, named);
    return {
      bytes: await readWholeText(store, source, { bytes: LIMITS.wordList, what: `a ${role}` }),
      notes: [...notes],
    };
  };
  // --encoding is mostly meant for the articles, so it does not apply to a list that is valid UTF-8.
  const asUtf8 = await read(encoding && 'utf-8');
  const isFine = isUtf8(asUtf8.bytes) && !asUtf8.bytes.includes(0);
  const { bytes, notes } = isFine || encoding === undefined ? asUtf8 : await read(encoding);
  if (isUtf8(bytes)) return { text: withShortLines(withLineFeeds(bytes), location, role), notes };

  // Its first accent lies beyond the part that was sniffed.
  const { guessEncoding } = await import('../formats/guess-encoding');
  const { mendUtf8 } = await import('../formats/transcode');
  guessEncoding(bytes, location);
  return {
    text: withShortLines(withLineFeeds(mendUtf8(bytes)), location, role),
    notes: [
      `Some lines of ${location} are not UTF-8, and are read as Windows-1252. If that is wrong, name its --encoding.`,
    ],
  };
}

function withLineFeeds(text: Buffer): Buffer {
  if (isAscii(text) && !text.includes(CR)) return text;
  // Regular expressions take U+2028 and U+2029 for line ends. Files that were joined keep their byte-order marks.
  return Buffer.from(
    text
      .toString()
      .replace(/\r\n?/g, '\n')
      .replace(/[\u2028\u2029\uFEFF]/g, ' '),
  );
}

/** Regular expressions read the lines, and can need stack for every character. */
function withShortLines(text: Buffer, location: string, role: string): Buffer {
  for (let start = 0; start + LIMITS.wordListLine < text.length;) {
    const next = text.lastIndexOf(LF, start + LIMITS.wordListLine) + 1;
    if (next <= start) {
      const line = text.toString('latin1', 0, start).split('\n').length;
      throw new InputError(
        `${location} is not a usable ${role}: line ${line} is longer than the limit of ` +
          `${formatBytes(LIMITS.wordListLine)}. It should have one entry on each line.`,
      );
    }
    start = next;
  }
  return text;
}
