import { CR, LF } from './bytes';

/** A CR that is followed by the start of an article: `12|` or `{"`. */
const CR_BEFORE_RECORD = /\r(?= *\d+ *\||\{")/g;

/**
 * Whether CR ends a file's lines, going by its first bytes. It does if there is no LF, and also if the LFs
 * are plainly the strays, as when an editor has added one at the end.
 */
export function hasCrLines(head: Buffer): boolean {
  if (!head.includes(CR)) return false;
  if (!head.includes(LF)) return true;
  const text = head.toString('latin1');
  return (text.match(CR_BEFORE_RECORD)?.length ?? 0) > text.split('\n').length - 1;
}

/** At the same offsets. */
export function crToLf(text: Buffer): Buffer {
  const copy = Buffer.from(text);
  for (let at = copy.indexOf(CR); at >= 0; at = copy.indexOf(CR, at + 1)) copy[at] = LF;
  return copy;
}
