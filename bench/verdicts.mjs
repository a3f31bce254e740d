// No time is reported for a peer that does not do the same job.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { OUT, runOnce } from './harness.mjs';

/** Runs each command, and throws unless all put the same articles in `good` and in `bad`, in any order. */
export function checkSameVerdicts(commands) {
  const digests = Object.entries(commands).map(([name, command]) => {
    runOnce(command);
    return { name, digest: ['good', 'bad'].map((side) => digestOf(join(OUT, side))).join() };
  });
  const odd = digests.find(({ digest }) => digest !== digests[0].digest);
  if (odd)
    throw new Error(
      `${odd.name} and ${digests[0].name} do not agree: ${odd.digest} against ${digests[0].digest}.`,
    );
}

/** The ids and the total size of the lines in a file, or in a folder's parts. */
function digestOf(path) {
  const parts = () => readdirSync(path).filter((name) => name.startsWith('part-'));
  const files = statSync(path).isFile() ? [path] : parts().map((name) => join(path, name));
  const ids = [];
  let size = 0;
  for (const file of files) {
    const bytes = readFileSync(file);
    size += bytes.length;
    for (let at = 0; at < bytes.length; at = bytes.indexOf('\n', at) + 1 || bytes.length) {
      ids.push(Number(bytes.toString('latin1', at, bytes.indexOf('|', at))));
    }
  }
  if (ids.length === 0) throw new Error(`${path} holds no article, so it proves nothing.`);
  return `${ids.length} articles, ${size} bytes, ${createHash('sha1').update(Float64Array.from(ids).sort()).digest('hex')}`;
}
