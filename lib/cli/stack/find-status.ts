import { INCOMING, locationOf, REQUESTS, requestKey, STATUS } from '../../aws/bucket';
import { readStatus, type Status } from '../../aws/status';
import { InputError, UsageError } from '../../errors';
import { mapConcurrently } from '../../storage/concurrently';
import { readDocument } from '../../storage/documents';
import type { Store } from '../../storage/store';

export const NAME_HELP = 'a request or an upload, by name (crawl) or by key (incoming/crawl.txt)';

export async function findStatus(store: Store, bucket: string, name: string): Promise<Status> {
  const isKey = [INCOMING, REQUESTS].some((folder) => name.startsWith(folder));
  const keys = isKey ? [name] : [requestKey(name), INCOMING + name];
  const found = (await mapConcurrently(keys, (key) => readStatus(store, bucket, key))).filter(
    (each) => !!each,
  );
  if (found.length > 1) throw new UsageError(`Both ${keys.join(' and ')} have a run. Name one of those.`);
  if (found[0]) return found[0];
  throw new InputError(
    `There is no run of ${keys.join(' or ')} in ${bucket}. \`spellsift status\` lists them all.`,
  );
}

/** The oldest first, so that the newest ends up next to the prompt. */
export async function allStatuses(store: Store, bucket: string): Promise<Status[]> {
  const objects = await store.list(locationOf(bucket, STATUS));
  const statuses = await mapConcurrently(objects, ({ location }) => readDocument<Status>(store, location));
  return statuses.filter((each) => !!each).sort((a, b) => a.updatedAt.localeCompare(b.updatedAt));
}
