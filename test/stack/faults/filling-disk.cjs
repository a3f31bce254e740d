// Preloaded into a command: its disk takes only FREE_BYTES more on each thread, and then a write ends short or fails.
const fs = require('node:fs');

const { writeSync } = fs;
let free = Number(process.env.FREE_BYTES);

fs.writeSync = (descriptor, bytes, offset = 0, length = bytes.length - offset) => {
  if (descriptor <= 2) return writeSync(descriptor, bytes, offset, length);
  if (free === 0 && length > 0)
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  const written = writeSync(descriptor, bytes, offset, Math.min(length, free));
  free -= written;
  return written;
};
