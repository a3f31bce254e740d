import {
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { UsageError } from '../errors';
import { GiB, MiB, parseBytes } from '../units';
import { child, compareLocations } from './locations';
import { addressOf, createS3Client, decodeKey, eTagOf, versionOf } from './s3-client';
import { isConditionUnmet, isMissing, request } from './s3-errors';
import { endedShort, missing, readRange, replaced } from './s3-reader';
import { S3Writer } from './s3-writer';
import type { PutCondition, ReadOptions, Store, StoredObject, Writer } from './store';

const KEYS_PER_DELETE = 1000;
const CONTENT_TYPES: Record<string, string> = { json: 'application/json', html: 'text/html; charset=utf-8' };

/** Amazon S3, or whichever server `AWS_ENDPOINT_URL` names. */
export class S3Store implements Store {
  private readonly client = createS3Client();

  constructor(private readonly partSize = configuredPartSize()) {}

  async stat(location: string): Promise<StoredObject | undefined> {
    const address = addressOf(location);
    if (isFolder(address.Key)) return undefined;
    const head = await request('read', location, () =>
      this.client.send(new HeadObjectCommand(address)).catch(unlessMissing),
    );
    return head && { location, size: head.ContentLength!, version: versionOf(head.ETag) };
  }

  async list(folder: string, depth = Infinity): Promise<StoredObject[]> {
    const { Bucket, Key: Prefix } = addressOf(child(folder, ''));
    // XML cannot hold every character that a key can, so keys are asked for encoded.
    const query = { Bucket, Prefix, Delimiter: depth === 1 ? '/' : undefined, EncodingType: 'url' } as const;
    const objects: StoredObject[] = [];
    let ContinuationToken: string | undefined;
    do {
      const page = await request('list', folder, () =>
        this.client.send(new ListObjectsV2Command({ ...query, ContinuationToken })),
      );
      for (const { Key = '', Size = 0, ETag } of page.Contents ?? []) {
        const key = page.EncodingType === 'url' ? decodeKey(Key) : Key;
        if (isFolder(key) || key.slice(Prefix.length).split('/').length > depth) continue;
        objects.push({ location: `s3://${Bucket}/${key}`, size: Size, version: versionOf(ETag) });
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return objects.sort((a, b) => compareLocations(a.location, b.location));
  }

  async *read(location: string, options: ReadOptions = {}): AsyncIterable<Buffer> {
    const { start = 0, end = Infinity, version } = options;
    if (start < end) {
      yield* readRange(this.client, location, options);
      return;
    }
    // HTTP has no way to ask for no bytes.
    const object = await this.stat(location);
    if (!object) throw missing(location, version);
    if (version !== undefined && object.version !== version) throw replaced(location);
  }

  get(location: string): Promise<{ bytes: Buffer; version: string } | undefined> {
    return request('read', location, async () => {
      const object = await this.client.send(new GetObjectCommand(addressOf(location))).catch(unlessMissing);
      if (!object) return undefined;
      const bytes = Buffer.from(await object.Body!.transformToByteArray());
      if (bytes.length !== object.ContentLength) throw endedShort();
      return { bytes, version: versionOf(object.ETag) };
    });
  }

  put(location: string, bytes: Uint8Array | string, condition?: PutCondition): Promise<boolean> {
    const Body = typeof bytes === 'string' ? Buffer.from(bytes) : bytes;
    const ContentType = CONTENT_TYPES[/\.(json|html)$/.exec(location)?.[1] ?? ''];
    const guard =
      condition &&
      ('ifAbsent' in condition ? { IfNoneMatch: '*' } : { IfMatch: eTagOf(condition.ifVersion) });
    return request('write', location, async (isRepeat) => {
      try {
        await this.client.send(new PutObjectCommand({ ...addressOf(location), ...guard, Body, ContentType }));
        return true;
      } catch (error) {
        if (!condition || !(isConditionUnmet(error) || isMissing(error))) throw error;
        // What stands in the way may be our own earlier try, whose answer was lost.
        return isRepeat && ((await this.get(location))?.bytes.equals(Body) ?? false);
      }
    });
  }

  create(location: string): Writer {
    return new S3Writer(this.client, this, location, this.partSize);
  }

  async remove(locations: readonly string[]): Promise<void> {
    const addresses = locations.map(addressOf);
    for (const bucket of new Set(addresses.map(({ Bucket }) => Bucket))) {
      const keys = addresses.filter(({ Bucket }) => Bucket === bucket).map(({ Key }) => Key);
      while (keys.length > 0) await this.removeBatch(bucket, keys.splice(0, KEYS_PER_DELETE));
    }
  }

  /** S3 has no folders to leave behind. */
  async prune(): Promise<void> {}

  private removeBatch(Bucket: string, keys: readonly string[]): Promise<void> {
    const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true };
    return request('remove', `objects from s3://${Bucket}`, async () => {
      // The answer is a 200 even when keys fail.
      const [failure] = (await this.client.send(new DeleteObjectsCommand({ Bucket, Delete }))).Errors ?? [];
      if (!failure) return;
      const isPassing = ['InternalError', 'SlowDown', 'ServiceUnavailable'].includes(failure.Code ?? '');
      throw Object.assign(new Error(`${failure.Key}: ${failure.Message}`), {
        name: failure.Code,
        $metadata: { httpStatusCode: isPassing ? 500 : undefined },
      });
    });
  }
}

function configuredPartSize(given = process.env.SPELLSIFT_PART_SIZE || '8MiB'): number {
  const size = parseBytes(given) ?? 0;
  if (size >= 5 * MiB && size <= GiB) return size;
  throw new UsageError(`SPELLSIFT_PART_SIZE must be from 5MiB to 1GiB, not ${JSON.stringify(given)}.`);
}

/** Consoles show an empty object whose key ends with a slash as a folder. */
function isFolder(key: string): boolean {
  return key === '' || key.endsWith('/');
}

function unlessMissing(error: unknown): undefined {
  if (isMissing(error)) return undefined;
  throw error;
}
