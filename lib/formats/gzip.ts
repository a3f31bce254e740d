import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { createGunzip, gzip } from 'node:zlib';
import { codeOf, InputError, messageOf } from '../errors';
import type { Writer } from '../storage/store';
import { KiB, MiB } from '../units';

const INFLATE_SIZE = 256 * KiB;
const MEMBER_SIZE = MiB;

/** Inflates every member. The inflater runs on another thread, ahead of the consumer. */
export async function* gunzip(chunks: AsyncIterable<Buffer>, location: string): AsyncIterable<Buffer> {
  const inflater = createGunzip({
    chunkSize: INFLATE_SIZE,
    readableHighWaterMark: 4 * INFLATE_SIZE,
  } as object);
  let received = 0;
  let endOfData = 0;
  async function* counted(): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) endOfData = received + last + 1;
      received += chunk.length;
      yield chunk;
    }
  }
  const input = Readable.from(counted(), { highWaterMark: 2 });
  input.on('error', (error) => inflater.destroy(error)).pipe(inflater);
  try {
    for await (const chunk of inflater.iterator({ destroyOnReturn: false })) yield chunk as Buffer;
    // At a zero byte after a member, zlib takes all that follows for padding and stops without a word.
    input.unpipe(inflater);
    for await (const unread of input) void unread;
    if (inflater.bytesWritten < endOfData) throw damaged(location, 'there is data after its last member');
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? damaged(location, messageOf(error)) : error;
  } finally {
    input.destroy();
    inflater.destroy();
  }
}

function damaged(location: string, detail: string): InputError {
  return new InputError(
    `${location} is a cut-off or corrupt gzip file (${detail}). Download or compress it again.`,
  );
}

/** Compresses in members of a fixed size, so that the bytes do not depend on how the writes were divided. */
export class GzipWriter implements Writer {
  private readonly member = Buffer.allocUnsafe(MEMBER_SIZE);
  private filled = 0;
  private isEmpty = true;

  constructor(private readonly target: Writer) {}

  async write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const piece = bytes.subarray(done, done + MEMBER_SIZE - this.filled);
      this.member.set(piece, this.filled);
      this.filled += piece.length;
      done += piece.length;
      if (this.filled === MEMBER_SIZE) await this.writeMember();
    }
  }

  async finish(): Promise<void> {
    if (this.filled > 0 || this.isEmpty) await this.writeMember();
    await this.target.finish();
  }

  abandon(): Promise<void> {
    return this.target.abandon();
  }

  private async writeMember(): Promise<void> {
    await this.target.write(
      await promisify(gzip)(this.member.subarray(0, this.filled), { chunkSize: MEMBER_SIZE }),
    );
    this.filled = 0;
    this.isEmpty = false;
  }
}
