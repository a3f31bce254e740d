import { closeSync, openSync, writeFileSync } from 'node:fs';

/** A repeatable stream of numbers in [0, 1): Marsaglia's 32-bit xorshift. */
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b9) || 1;
  const random = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  random.pick = (items) => items[Math.floor(random() * items.length)];
  return random;
}

/** Writes `lineAt(0)`, `lineAt(1)`, … until there are so many `lines` or `bytes`. */
export function writeLines(path, { lines = Infinity, bytes = Infinity }, lineAt) {
  const file = openSync(path, 'w');
  for (let n = 0, written = 0; n < lines && written < bytes;) {
    let batch = '';
    while (n < lines && batch.length < 1 << 16) batch += `${lineAt(n++)}\n`;
    writeFileSync(file, batch);
    written += Buffer.byteLength(batch);
  }
  closeSync(file);
}
