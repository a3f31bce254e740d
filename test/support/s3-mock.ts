import { Readable } from 'node:stream';
import { sdkStreamMixin } from '@smithy/util-stream';

/** An error as the SDK throws it for an answer from AWS. */
export function awsError(name, httpStatusCode) {
  return Object.assign(new Error(name), { name, $metadata: { httpStatusCode } });
}

export function bodyOf(...chunks: (string | Buffer)[]) {
  return sdkStreamMixin(Readable.from(chunks.map((chunk) => Buffer.from(chunk))));
}
