import { join } from 'node:path';

/**
 * The path of a file that the build puts in `dist/`. This module always runs one folder below the package's
 * root: as source in `lib/`, bundled in `dist/`, or bundled for Lambda in `.lambda/`.
 */
export function builtFile(name: string): string {
  return join(__dirname, '..', 'dist', name);
}
