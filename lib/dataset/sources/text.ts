import { InputError } from '../../errors';
import { LIMITS } from '../../limits';
import { formatBytes } from '../../units';
import type { FileFormat } from './file-format';

/** A row for each line, blank ones too. */
export const textLines: FileFormat<string, null> = {
  inspect: ({ source }) => ({ source, layout: null }),
  async *read({ blocks }) {
    for await (const { bytes } of blocks) {
      const lines = bytes.toString().split('\n');
      if (lines.at(-1) === '') lines.pop();
      yield lines.map((line) => (line.endsWith('\r') ? line.slice(0, -1) : line));
    }
  },
};

/** A row for each file: its location, and its text with its own line ends. */
export const wholeTexts: FileFormat<[string, string], null> = {
  inspect({ source }) {
    if (source.compression === 'none') refuseOverLimit(source.location, source.size);
    return { source: { ...source, newline: 'lf', splittable: false }, layout: null };
  },
  async *read({ source, blocks }) {
    const pieces: string[] = [];
    let size = 0;
    for await (const { bytes } of blocks) {
      refuseOverLimit(source.location, (size += bytes.length));
      pieces.push(bytes.toString());
    }
    yield [[source.location, pieces.join('')]];
  },
};

function refuseOverLimit(location: string, size: number): void {
  if (size <= LIMITS.book) return;
  throw new InputError(
    `${location} is larger than the limit of ${formatBytes(LIMITS.book)} for a book or other file that is read whole.`,
  );
}
