import { FileStore } from './file-store';
import type { Store } from './store';

/** The store for the locations that a user may name. */
export function openStore(): Store {
  return new FileStore();
}
