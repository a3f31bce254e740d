import type { S3Event } from 'aws-lambda';
import type { Attempt } from '../lib/aws/attempt';
import { replan } from '../lib/aws/replan';
import { split } from '../lib/aws/split';
import { S3Store } from '../lib/storage/s3-store';

const store = new S3Store();

/** Invoked by S3 for an upload, and by the state machine at the start of a retry. */
export async function handler(event: Partial<S3Event> | { attempt: Attempt }): Promise<void> {
  return 'attempt' in event ? replan(store, event.attempt) : split(store, event);
}
