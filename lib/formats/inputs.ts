import { InputError } from '../errors';
import { baseName, pathWithin } from '../storage/locations';
import type { Store, StoredObject } from '../storage/store';

export const PART_NAME = /^part-\d{5}(\.gz)?$/;
const GLOB_SYMBOL = /[*?[{]/;

/**
 * The files that a location names, in sorted order: one file, everything under a folder or S3 prefix, or
 * the matches of a glob. Below a folder or glob, names that start with `_` or `.` are skipped.
 */
export async function listInputs(store: Store, location: string): Promise<StoredObject[]> {
  const file = await store.stat(location);
  if (file) return [file];

  const inFolder = await store.list(location);
  const isGlob = inFolder.length === 0 && GLOB_SYMBOL.test(location);
  const files = isGlob ? await expand(store, location) : withoutHidden(location, inFolder);
  if (files.length > 0) return files;

  if (isGlob) throw new InputError(`No file matches ${location}.`);
  if (inFolder.length === 0)
    throw new InputError(`${location} does not exist, or is a folder with no files.`);
  throw new InputError(`${location} holds no input: names that start with _ or . are skipped.`);
}

/** The one file at a location, for inputs that cannot be a folder. `role` names it in the error. */
export async function findFile(store: Store, location: string, role: string): Promise<StoredObject> {
  const file = await store.stat(location);
  if (!file) throw new InputError(`The ${role} ${location} does not exist, or is not a file.`);
  return file;
}

/** Whether a file is named as spellsift, Spark and Hadoop name their output, which is always UTF-8. */
export function isPartFile(location: string): boolean {
  return PART_NAME.test(baseName(location));
}

async function expand(store: Store, glob: string): Promise<StoredObject[]> {
  const { matcherFor } = await import('./glob');
  // A folder's own name may hold a symbol, as in `crawl [old]/*.txt`: prefer the longest literal folder.
  const firstPattern = glob.lastIndexOf('/', glob.search(GLOB_SYMBOL));
  const lastLiteral = glob.lastIndexOf('/', glob.includes('*') ? glob.indexOf('*') : Infinity);
  for (const cut of new Set([lastLiteral, firstPattern])) {
    const folder = glob.slice(0, cut) || '/';
    const pattern = glob.slice(cut + 1);
    const matches = matcherFor(pattern);
    const candidates = await store.list(
      folder,
      pattern.includes('**') ? Infinity : pattern.split('/').length,
    );
    const found = withoutHidden(folder, candidates).filter((file) =>
      matches(pathWithin(folder, file.location)),
    );
    if (found.length > 0) return found;
  }
  return [];
}

function withoutHidden(folder: string, files: StoredObject[]): StoredObject[] {
  return files.filter((file) => !/(^|\/)[_.]/.test(pathWithin(folder, file.location)));
}
