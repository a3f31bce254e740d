import { INCOMING, locationOf, REQUESTS, requestKey, STATUS } from '../../aws/bucket';
import { readStatus, type Status } from '../../aws/status';
import { InputError, isPermanent, messageOf, SpellsiftError, UsageError } from '../../errors';
import { mapConcurrently } from '../../storage/concurrently';
import { readDocument } from '../../storage/documents';
import type { Store } from '../../storage/store';
import { tell } from '../terminal';
import { firstStatus } from './follow';
import type { StackFlags } from './stack-flags';

export const NAME_HELP = 'a request or an upload, by name (crawl) or by key (incoming/crawl.txt)';

interface Found {
  readonly key: string;
  readonly status: Status | undefined;
  /** The key holds an upload that the status is not about, because S3's event is still on its way. */
  readonly isBehind: boolean;
}

/** The status that a name stands for. With `wait`, it is that of the latest upload, however recent. */
export async function findStatus(store: Store, name: string, { bucket, wait }: StackFlags): Promise<Status> {
  const { key, status, isBehind } = await findKey(store, bucket, name);
  if (status && !isBehind) return status;
  if (wait) return firstStatus(store, bucket, key);
  const notYet = `The stack has not taken up the latest upload of ${key} yet.`;
  if (!status) throw new SpellsiftError(`${notYet} Pass --wait to wait for it.`);
  tell('warning', `${notYet} This is the run before it.`);
  return status;
}

async function findKey(store: Store, bucket: string, name: string): Promise<Found> {
  const isKey = [INCOMING, REQUESTS].some((folder) => name.startsWith(folder));
  const keys = isKey ? [name] : [requestKey(name), INCOMING + name];
  const found = (await mapConcurrently(keys, (key) => lookAt(store, bucket, key))).filter(
    ({ status, isBehind }) => status || isBehind,
  );
  if (found.length > 1) throw new UsageError(`Both ${keys.join(' and ')} have a run. Name one of those.`);
  if (found[0]) return found[0];
  throw new InputError(
    `There is no run of ${keys.join(' or ')} in ${bucket}. \`spellsift status\` lists them all.`,
  );
}

async function lookAt(store: Store, bucket: string, key: string): Promise<Found> {
  const status = await readStatus(store, bucket, key);
  // Someone who may read statuses need not be allowed to read uploads.
  const upload = await store.stat(locationOf(bucket, key)).catch(() => undefined);
  const isOther = !status || (status.key === key && status.eTag !== '' && status.eTag !== upload?.version);
  return { key, status, isBehind: upload !== undefined && isOther };
}

/** The oldest first, so that the newest ends up next to the prompt. */
export async function allStatuses(store: Store, bucket: string): Promise<Status[]> {
  const objects = await store.list(locationOf(bucket, STATUS));
  const statuses = await mapConcurrently(objects, ({ location }) => readOrWarn(store, location));
  return statuses.filter((each) => !!each).sort((a, b) => a.updatedAt.localeCompare(b.updatedAt));
}

/** One stray or damaged object must not hide every other run. */
async function readOrWarn(store: Store, location: string): Promise<Status | undefined> {
  try {
    return await readDocument<Status>(store, location);
  } catch (error) {
    if (!isPermanent(error)) throw error;
    tell('warning', messageOf(error));
    return undefined;
  }
}
