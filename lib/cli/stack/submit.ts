import { locationOf, refuseUnusableKey } from '../../aws/bucket';
import { checkRequest, optionsOf } from '../../aws/request';
import { readStatus, type Status } from '../../aws/status';
import { planTransfers, type Transfer, transfer } from '../../aws/submission';
import type { Job } from '../../engine/job';
import { FORMAT_VERSION, writeDocument } from '../../storage/documents';
import { isS3 } from '../../storage/locations';
import type { Store } from '../../storage/store';
import { locationArgument } from '../flags';
import { interruptible } from '../interrupt';
import { ProgressBar } from '../progress-bar';
import { firstStatus } from './follow';
import type { StackFlags } from './stack-flags';

/** As it was typed: its inputs, and any options that name a file, are paths. */
interface TypedRequest {
  readonly job: Job;
  readonly inputs: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
}

/** Checks a request, uploads its files and then the request itself, and returns its run's first status. */
export async function submit(
  store: Store,
  key: string,
  typed: TypedRequest,
  flags: StackFlags,
): Promise<Status> {
  const { bucket } = flags;
  const { request, transfers } = await withKeys(store, bucket, typed);
  refuseUnusableKey(key);
  await checkRequest(request, bucket);
  await uploadWithProgress(store, transfers, flags);

  const earlier = await readStatus(store, bucket, key);
  await writeDocument(store, locationOf(bucket, key), request);
  return firstStatus(store, bucket, key, earlier?.run);
}

async function withKeys(
  store: Store,
  bucket: string,
  { job, ...typed }: TypedRequest,
): Promise<{ request: { formatVersion: typeof FORMAT_VERSION }; transfers: Transfer[] }> {
  let transfers: Transfer[] = [];
  async function keyOf(path: string): Promise<string> {
    if (isS3(path)) return path;
    const planned = await planTransfers(store, bucket, locationArgument(path));
    transfers = transfers.concat(planned.transfers);
    return planned.key;
  }
  const inputs: string[] = [];
  for (const path of typed.inputs) inputs.push(await keyOf(path));
  const options = { ...typed.options };
  for (const [name, value] of Object.entries(options))
    if (optionsOf(job)[name]?.isLocation?.(value)) options[name] = await keyOf(String(value));
  const request = { formatVersion: FORMAT_VERSION, job: job.name, inputs, options } as const;
  return { request, transfers };
}

async function uploadWithProgress(
  store: Store,
  transfers: readonly Transfer[],
  { quiet }: StackFlags,
): Promise<void> {
  const bytes = transfers.reduce((sum, { file }) => sum + file.size, 0);
  let bytesDone = 0;
  const bar = new ProgressBar();
  if (!quiet && bytes > 0)
    bar.follow(() => ({ name: 'uploading', tasks: 0, tasksDone: 0, bytes, bytesDone }));
  try {
    await interruptible((signal) =>
      transfer(store, transfers, { signal, onBytes: (count) => (bytesDone += count) }),
    );
  } finally {
    bar.stop();
  }
}
