import { printable } from '../printable';

// Results go to stdout and everything else to stderr. All text passes through `printable`, because file
// names and articles can hold escape sequences.

export function print(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function tell(kind: 'note' | 'warning' | 'error', message: string): void {
  clearStatusLine();
  process.stderr.write(`${kind}: ${printable(message)}\n`);
}

let hasStatusLine = false;

/** Redraws the one line at the foot of a terminal. Does nothing if stderr is not one. */
export function showStatusLine(line: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
  process.stderr.write(`\r${printable(line).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  hasStatusLine = true;
}

export function clearStatusLine(): void {
  if (hasStatusLine) process.stderr.write('\r\x1b[K');
  hasStatusLine = false;
}
