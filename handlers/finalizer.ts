import { finalize, type FinalizeEvent, type NextStep } from '../lib/aws/finalize';
import { S3Store } from '../lib/storage/s3-store';

const store = new S3Store();

/** Invoked by the state machine before each stage, and after the last. */
export async function handler(event: FinalizeEvent): Promise<NextStep> {
  return finalize(store, event);
}
