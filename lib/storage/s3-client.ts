import { Readable } from 'node:stream';
import { S3Client } from '@aws-sdk/client-s3';
import { UsageError } from '../errors';
import { KiB } from '../units';

const DEFAULT_STALL_SECONDS = 30;
const SLICE_SIZE = 256 * KiB;

/** What every AWS client of ours is made with. The SDK has no timeouts of its own. */
export function clientSettings(): {
  maxAttempts: number;
  requestHandler: { connectionTimeout: number; socketTimeout: number };
} {
  // On Node 20 the SDK warns that its later releases need Node 22. Ours is pinned to one that does not.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const stallSeconds = Number(process.env.SPELLSIFT_STALL_SECONDS) || DEFAULT_STALL_SECONDS;
  return {
    maxAttempts: 1, // `withRetries` does it, because the SDK retries neither a 409 nor a broken body.
    requestHandler: { connectionTimeout: 10_000, socketTimeout: stallSeconds * 1000 },
  };
}

export function createS3Client(): S3Client {
  const client = new S3Client({
    ...clientSettings(),
    followRegionRedirects: true,
    // Other S3 servers seldom have a host name for each bucket.
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    // S3 checks each body against the SHA-256 in its signature, so a CRC as well would only cost time.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // With `Expect: 100-continue` the SDK opens a new connection for every part.
    expectContinueHeader: false,
  });
  // This step comes after signing. Given a whole part, TLS would first make an encrypted copy of all of it.
  client.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as { body?: unknown };
      if (request.body instanceof Uint8Array && request.body.length > SLICE_SIZE)
        request.body = Readable.from(slicesOf(request.body));
      return next(args);
    },
    { step: 'deserialize' },
  );
  return client;
}

function* slicesOf(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_SIZE)
    yield bytes.subarray(start, start + SLICE_SIZE);
}

export function addressOf(location: string): { Bucket: string; Key: string } {
  const [, Bucket, Key = ''] = /^s3:\/\/([^/]+)(?:\/(.*))?$/s.exec(location) ?? [];
  if (!Bucket) throw new UsageError(`${location} names no bucket. Write s3://bucket/key.`);
  return { Bucket, Key };
}

/** An object's version is its ETag, which responses put in quotes and events do not. */
export function versionOf(eTag = ''): string {
  return eTag.replaceAll('"', '');
}

export function eTagOf(version: string): string {
  return `"${version}"`;
}

/** Events, and listings that ask for it, write a key as a web form would. */
export function decodeKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll('+', ' '));
}
