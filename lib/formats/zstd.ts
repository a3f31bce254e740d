import { InputError } from '../errors';

/** No frame is shorter, which bounds how many empty frames one chunk can hold. */
const SHORTEST_FRAME = 8;

/**
 * Decodes every frame with libzstd built to WebAssembly, which also verifies checksums.
 *
 * The decoder pulls its input synchronously, at most one chunk for each piece that it gives, so one chunk is
 * always kept waiting. It does not report corruption: it stops advancing, and gives empty pieces for ever.
 */
export async function* unzstd(chunks: AsyncIterable<Buffer>, location: string): AsyncIterable<Buffer> {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const decoder = new ZSTDDecoder();
  await decoder.init();

  const input = chunks[Symbol.asyncIterator]();
  let waiting: IteratorResult<Buffer> | undefined;
  let emptyPiecesLeft = 0;
  function* feed(): Iterable<Buffer> {
    while (waiting && !waiting.done) {
      const chunk = waiting.value;
      waiting = undefined;
      emptyPiecesLeft = chunk.length / SHORTEST_FRAME + 2;
      yield chunk;
    }
  }

  const pieces = decoder.decodeStreaming(feed());
  try {
    for (;;) {
      waiting ??= await input.next();
      const piece = nextPiece(pieces, location);
      if (!piece) return;
      if (piece.length > 0) yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
      else if (--emptyPiecesLeft < 0) throw damaged(location);
    }
  } finally {
    await input.return?.();
    waiting = undefined;
    release(pieces, emptyPiecesLeft);
  }
}

function nextPiece(pieces: Iterator<Uint8Array>, location: string): Uint8Array | undefined {
  try {
    return pieces.next().value as Uint8Array | undefined;
  } catch {
    throw damaged(location);
  }
}

/** The decoder frees its window only when it runs to the end of its input, so a reader that stops early lets it. */
function release(pieces: Iterable<Uint8Array>, emptyPiecesLeft: number): void {
  try {
    for (const piece of pieces) if (piece.length === 0 && --emptyPiecesLeft < 0) return;
  } catch {
    // It objects to a frame cut short, after freeing it.
  }
}

function damaged(location: string): InputError {
  return new InputError(
    `${location} is a cut-off or corrupt zstd file, or needs a window above 128 MiB. Download or compress it again.`,
  );
}
