import type { Readable } from 'node:stream';
import { GetObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { InputError } from '../errors';
import { addressOf, eTagOf, versionOf } from './s3-client';
import { explain, isConditionUnmet, isMissing } from './s3-errors';
import { backOff, httpStatusOf } from './s3-retries';
import type { ReadOptions } from './store';

const RANGE_PAST_END = 416;

/** Streams a range. A body that breaks, stalls or ends short is taken up where it stopped, at the same version. */
export async function* readRange(
  client: S3Client,
  location: string,
  { start = 0, end = Infinity, version }: ReadOptions,
): AsyncIterable<Buffer> {
  let position = start;
  for (let failures = 0; position < end;) {
    try {
      const response = await client.send(
        new GetObjectCommand({
          ...addressOf(location),
          Range: `bytes=${position}-${end === Infinity ? '' : end - 1}`,
          IfMatch: version && eTagOf(version),
        }),
      );
      version ??= versionOf(response.ETag);
      end = Math.min(end, Number(response.ContentRange?.split('/')[1] ?? response.ContentLength));
      // Leaving this loop early destroys the body, which frees its socket.
      for await (const chunk of response.Body as Readable as AsyncIterable<Buffer>) {
        position += chunk.length;
        failures = 0;
        yield chunk;
      }
      if (position !== end) throw endedShort();
    } catch (error) {
      if (httpStatusOf(error) === RANGE_PAST_END) return;
      if (isMissing(error)) throw missing(location, version);
      if (isConditionUnmet(error)) throw replaced(location);
      await backOff(error, ++failures).catch(() => {
        throw explain('read', location, error);
      });
    }
  }
}

export function endedShort(): Error {
  return Object.assign(new Error('The body ended short.'), { name: 'IncompleteBody' });
}

export function missing(location: string, expectedVersion: string | undefined): InputError {
  return new InputError(
    expectedVersion === undefined
      ? `${location} does not exist.`
      : `${location} does not exist any more: it was deleted while it was being read. Upload it and run again.`,
  );
}

export function replaced(location: string): InputError {
  return new InputError(`${location} changed while it was being read. Run again on the new version.`);
}
