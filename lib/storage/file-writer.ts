import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { explained } from './file-errors';
import type { Writer } from './store';

/** The name of a file still being written. It is hidden, so `part-*` never matches what a killed run leaves. */
export const DRAFT_NAME = /^\..+\.[0-9a-z]+\.spellsift-draft$/;

/** Writes a draft beside the target, and renames it into place when it is whole. */
export class FileWriter implements Writer {
  private readonly draft: string;
  private descriptor: number | undefined;

  constructor(private readonly path: string) {
    const unique = Math.random().toString(36).slice(2);
    this.draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${unique}.spellsift-draft`);
  }

  async write(bytes: Uint8Array): Promise<void> {
    explained('write', this.path, () => {
      for (let done = 0; done < bytes.length;) done += writeSync(this.open(), bytes, done);
    });
  }

  async finish(): Promise<void> {
    explained('write', this.path, () => {
      this.close();
      renameSync(this.draft, this.path);
    });
  }

  /** As `finish`, but leaves an existing file alone and returns false. */
  finishIfAbsent(): boolean {
    return explained('write', this.path, () => {
      this.close();
      try {
        linkSync(this.draft, this.path);
      } catch {
        if (existsSync(this.path)) return false;
        renameSync(this.draft, this.path); // FAT and some network file systems have no hard links.
      }
      return true;
    });
  }

  async abandon(): Promise<void> {
    try {
      if (this.descriptor !== undefined) this.close();
      unlinkSync(this.draft);
    } catch {
      // There was no draft, or it stays for the next run to sweep up.
    }
  }

  private open(): number {
    if (this.descriptor === undefined) {
      mkdirSync(dirname(this.path), { recursive: true });
      this.descriptor = openSync(this.draft, 'wx');
    }
    return this.descriptor;
  }

  private close(): void {
    const descriptor = this.open();
    this.descriptor = undefined;
    closeSync(descriptor);
  }
}
