import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, nameOf } from '../errors';

const MAX_TRIES = 8;
const FIRST_PAUSE_MS = 50;

/** Sent with a 4xx status, though the request was sound. */
const PASSING_NAMES = ['TimeoutError', 'RequestTimeout', 'IncompleteBody', 'ThrottlingException'];
const NETWORK_CODE = /^(E[A-Z_]+$|HPE_|ERR_STREAM_PREMATURE_CLOSE|ERR_SOCKET_|ERR_SSL_)/;

interface Metadata {
  readonly httpStatusCode?: number;
  readonly clockSkewCorrected?: boolean;
}

export function httpStatusOf(error: unknown): number | undefined {
  return metadataOf(error)?.httpStatusCode;
}

/** Whether the same request may well succeed in a moment. */
export function isPassing(error: unknown): boolean {
  if (PASSING_NAMES.includes(nameOf(error)) || metadataOf(error)?.clockSkewCorrected) return true;
  if (NETWORK_CODE.test(codeOf(error) ?? '')) return true;
  const status = httpStatusOf(error);
  // An error with a 2xx status is a body that broke off, or S3 changing its mind after the headers.
  return status !== undefined && (status < 300 || status === 409 || status === 429 || status >= 500);
}

/** Waits a random part of a time that doubles with each failure. Throws if there is no point in going on. */
export async function backOff(error: unknown, failures: number): Promise<void> {
  if (!isPassing(error) || failures >= MAX_TRIES) throw error;
  await sleep(Math.random() * FIRST_PAUSE_MS * 2 ** failures);
}

/** A repeat is told that it is one, because the try before it may have taken effect unseen. */
export async function withRetries<T>(request: (isRepeat: boolean) => Promise<T>): Promise<T> {
  for (let failures = 0; ;) {
    try {
      return await request(failures > 0);
    } catch (error) {
      await backOff(error, ++failures);
    }
  }
}

function metadataOf(error: unknown): Metadata | undefined {
  return (error as { $metadata?: Metadata } | undefined)?.$metadata;
}
