import { FileStore } from '../../lib/storage/file-store';

/** The file store, keeping count of the bytes that are streamed from it. */
export class CountingStore extends FileStore {
  bytes = 0;

  async *read(location, options) {
    for await (const chunk of super.read(location, options)) {
      this.bytes += chunk.length;
      yield chunk;
    }
  }
}
