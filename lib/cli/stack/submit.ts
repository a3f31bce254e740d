import { locationOf, refuseUnusableKey } from '../../aws/bucket';
import { checkRequest, optionsOf } from '../../aws/request';
import { readStatus, type Status } from '../../aws/status';
import { planTransfers, type Transfer, transfer } from '../../aws/submission';
import type { Job } from '../../engine/job';
import { SpellsiftError } from '../../errors';
import { FORMAT_VERSION, writeDocument } from '../../storage/documents';
import { isS3 } from '../../storage/locations';
import type { Store } from '../../storage/store';
import { locationArgument } from '../flags';
import { interruptible } from '../interrupt';
import { ProgressBar } from '../progress-bar';
import { tell } from '../terminal';
import { overtaken, pause } from './follow';
import type { StackFlags } from './stack-flags';

/** As it was typed: its inputs, and any options that name a file, are paths. */
interface TypedRequest {
  readonly job: Job;
  readonly inputs: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
}

/** S3 delivers an event within seconds as a rule, and now and then takes more than a minute. */
const SLOW_START_MS = 15_000;
const NO_START_MS = 5 * 60_000;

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

/** Until the stack has seen the request, the status is still that of the run before. */
async function firstStatus(store: Store, bucket: string, key: string, earlierRun?: string): Promise<Status> {
  const location = locationOf(bucket, key);
  const ours = (await store.stat(location))?.version;
  const sentAt = Date.now();
  let hasWarned = false;
  for (let round = 0; Date.now() - sentAt < NO_START_MS; round++) {
    await pause(round);
    const status = await readStatus(store, bucket, key);
    if (status && status.eTag === ours && status.run !== earlierRun) return status;
    if ((await store.stat(location))?.version !== ours) throw overtaken(key);
    if (Date.now() - sentAt > SLOW_START_MS && !hasWarned) {
      tell('warning', `The stack has not taken up ${location} yet. Still waiting.`);
      hasWarned = true;
    }
  }
  throw new SpellsiftError(`Nothing has taken up ${location}. Is ${bucket} the bucket of a deployed stack?`);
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
