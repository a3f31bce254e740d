export type Compression = 'none' | 'gzip' | 'zstd';

/** By magic bytes, never by name. */
export function detectCompression(head: Buffer): Compression {
  if (head.length >= 2 && head.readUInt16BE(0) === 0x1f8b) return 'gzip';
  const magic = head.length >= 4 ? head.readUInt32LE(0) : 0;
  const isSkippableFrame = magic >>> 4 === 0x184d2a5;
  return magic === 0xfd2fb528 || isSkippableFrame ? 'zstd' : 'none';
}

/** Keeps the chunks it is given, so they must not be borrowed. */
export async function* decompress(
  chunks: AsyncIterable<Buffer>,
  compression: Exclude<Compression, 'none'>,
  location: string,
): AsyncIterable<Buffer> {
  if (compression === 'gzip') yield* (await import('./gzip')).gunzip(chunks, location);
  else yield* (await import('./zstd')).unzstd(chunks, location);
}
