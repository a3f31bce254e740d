import { codeOf, InputError, messageOf, SpellsiftError } from '../errors';

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full. Free some space and run the same command to resume',
  EDQUOT: 'the disk quota is used up. Free some space and run the same command to resume',
  EFBIG: 'the file would be larger than this system allows',
  ENOTDIR: 'a part of that path is a file, not a folder',
  EEXIST: 'a part of that path is a file, not a folder',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links go round in a loop',
  ENAMETOOLONG: 'the name is too long',
};

export function isMissing(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

/** Runs a file system call, and says in plain words why it failed. */
export function explained<T>(action: 'read' | 'write' | 'remove', path: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    const code = codeOf(cause);
    if (code === undefined) throw cause;
    if (action === 'read' && isMissing(cause)) throw new InputError(`${path} does not exist.`, { cause });
    throw new SpellsiftError(`Cannot ${action} ${path}: ${CAUSES[code] ?? messageOf(cause)}.`, { cause });
  }
}
