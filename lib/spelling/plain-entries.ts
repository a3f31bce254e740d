import { LF } from '../formats/bytes';
import type { Span } from '../formats/lines';
import type { Separator } from './dictionary-syntax';
import { instantiateKernel } from './kernel-module';
import type { WordList } from './word-lists';

/**
 * The keys of a dictionary's plain lines (see kernel/plain-entries.ts), and the lines that are left to parse.
 * Making a string for each of 60,000 entries would take longer than sorting a small file.
 */
export function takePlainKeys(
  entries: Buffer,
  separator: Separator,
): { plainKeys: WordList; otherLines: Span[] } {
  const kernel = instantiateKernel({ describeCharacter: () => 0, foldWord: () => 0 });
  const text = kernel.allocate(entries.length + 1);
  const others = kernel.allocate(4 * (entries.length + 1));
  const memory = Buffer.from(kernel.memory.buffer);
  let end = text + entries.copy(memory, text);
  if (entries.at(-1) !== LF) memory[end++] = LF;

  const keysEnd = kernel.takePlainKeys(
    text,
    end,
    Buffer.from(separator).readUIntLE(0, separator.length),
    others,
  );
  const offsets = new Uint32Array(memory.buffer, others, (kernel.endOfOtherLines() - others) / 4);
  return {
    plainKeys: memory.subarray(text, keysEnd),
    otherLines: Array.from(offsets, (offset) => {
      const lineEnd = entries.indexOf(LF, offset);
      return { bytes: entries.subarray(offset, lineEnd < 0 ? undefined : lineEnd), offset };
    }),
  };
}
