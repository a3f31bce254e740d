import { WORK_FOLDER } from '../engine/layout';
import { LOCAL_CHUNK_SIZE } from '../engine/chunks';
import { runLocally } from '../engine/local/run-locally';
import { readOptions } from '../engine/options';
import { findJob } from '../jobs/catalog';
import { FileStore } from '../storage/file-store';
import { child, toLocation } from '../storage/locations';

/** A whole job on local files, for trying the function with `sls invoke local` and no server. */
export interface SampleEvent {
  readonly job: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly options?: Record<string, unknown>;
}

/** Returns the job's summary, a line each. */
export async function classifySample(event: SampleEvent): Promise<string[]> {
  const job = await findJob(event.job);
  const outputs = event.outputs.map(toLocation);
  const request = {
    inputs: event.inputs.map(toLocation),
    outputs,
    work: child(outputs[0]!, WORK_FOLDER),
    options: readOptions<object>(job.options, event.options ?? {}),
    chunkSize: LOCAL_CHUNK_SIZE,
  };
  return job.describe(
    await runLocally(job, request, { workers: 1, overwrite: true, store: new FileStore() }),
  );
}
