import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const OWN_IMPORT = /\b(?:from|import|require)\s*\(?\s*(["'`])((?:\.{0,2}\/|#)[^"'`\n]+)\1/g;

/** Changes when a module does, or any file that it imports by a path. Packages are left out. */
export function sourceDigest(module: string): string {
  const hash = createHash('sha256');
  const files = new Set([module]);
  for (const file of files) {
    const source = readFileSync(file, 'utf8');
    hash.update(JSON.stringify([file, source]));
    for (const [, , path] of source.matchAll(OWN_IMPORT)) {
      try {
        files.add(createRequire(file).resolve(path!));
      } catch {
        // It only looked like an import, in a comment or a string.
      }
    }
  }
  return hash.digest('hex');
}
