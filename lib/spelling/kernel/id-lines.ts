import { skipBlanks, skipDigits } from './bytes';
import { leaveToHost, nextLine, scanLine, sortLine } from './sort';

const PIPE: u8 = 0x7c;

/** Sorts `id|text` lines, each ended by LF. Returns the line at which it stopped, or `last` if at none. */
export function sortIdLines(line: usize, last: usize): usize {
  while (line < last) {
    const end = scanLine(line);
    if (end > line) {
      const id = skipBlanks(line);
      const idEnd = skipDigits(id);
      const pipe = skipBlanks(idEnd);
      if (idEnd == id || load<u8>(pipe) != PIPE) return leaveToHost(line);
      if (!sortLine(line, end, pipe + 1, end)) return line;
    }
    line = nextLine(end);
  }
  return last;
}
