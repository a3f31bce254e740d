import type { Context } from 'aws-lambda';
import { classify, type TaskEvent } from '../lib/aws/classify';
import { classifySample, type SampleEvent } from '../lib/aws/classify-sample';
import { S3Store } from '../lib/storage/s3-store';

const store = new S3Store();

/** Invoked by the state machine for each task, or by hand with a sample on the file system. */
export async function handler(event: TaskEvent | SampleEvent, context: Context): Promise<string[] | void> {
  return 'job' in event ? classifySample(event) : classify(store, event, context.getRemainingTimeInMillis());
}
