import type { Job, RunRequest } from '../engine/job';
import { type Draft, draftPlan } from '../engine/plan';
import { InputError, messageOf } from '../errors';
import { readWholeText, sniff } from '../formats/source';
import { LIMITS } from '../limits';
import type { Store, StoredObject } from '../storage/store';
import { MiB } from '../units';
import type { Attempt } from './attempt';
import { DEFAULT_DICTIONARY, locationOf, outputsOf, refuseUnusableKey, REQUESTS, workOf } from './bucket';
import { type CheckedRequest, checkRequest } from './request';
import { stackDefaults } from './settings';

/** What an upload asks for. */
export interface Order {
  readonly job: Job;
  readonly request: RunRequest<object>;
  /** The upload, if it is itself the input. */
  readonly input?: StoredObject;
}

export async function readOrder(store: Store, attempt: Attempt): Promise<Order> {
  const { bucket, key, eTag } = attempt;
  refuseUnusableKey(key);
  const location = locationOf(bucket, key);
  const upload = await store.stat(location);
  if (!upload) throw new InputError(`${location} was deleted before its run could read it. Upload it again.`);
  if (eTag && upload.version !== eTag) throw replaced(location);

  const isRequest = key.startsWith(REQUESTS);
  const { job, inputs, options, chunkSize } = isRequest
    ? await checkRequest(await readJson(store, upload), bucket, stackDefaults)
    : await defaultRequest(bucket, location);
  const dictionary = locationOf(bucket, DEFAULT_DICTIONARY);
  if (inputs[0] === dictionary && !(await store.stat(dictionary))) {
    throw new InputError(`There is no dictionary. Upload one to ${dictionary}, and then retry the run.`);
  }
  const request = {
    inputs,
    outputs: outputsOf(attempt, job.name, Object.keys(job.outputs)),
    work: workOf(attempt).folder,
    options,
    chunkSize: chunkSize!,
    unsplittableLimit: LIMITS.unsplittableOnLambda,
  };
  return { job, request, input: isRequest ? undefined : upload };
}

/** The job looks at the input for itself, and must have seen the very upload that the run is named after. */
export async function draftOrder(store: Store, { job, request, input }: Order): Promise<Draft> {
  const draft = await draftPlan(job, request, store);
  const isOther = ({ location, version }: StoredObject): boolean =>
    location !== input?.location || version !== input.version;
  if (input && draft.plan.sources.some(isOther)) throw replaced(input.location);
  return draft;
}

async function defaultRequest(bucket: string, articles: string): Promise<CheckedRequest> {
  const asked = { job: 'articles', inputs: [DEFAULT_DICTIONARY, DEFAULT_DICTIONARY] };
  const request = await checkRequest(asked, bucket, stackDefaults);
  return { ...request, inputs: request.inputs.with(1, articles) };
}

/** Through the same reader as any input, because PowerShell saves JSON as UTF-16 or with a byte-order mark. */
async function readJson(store: Store, file: StoredObject): Promise<unknown> {
  const { source } = await sniff(store, file);
  const text = await readWholeText(store, source, { bytes: MiB, what: 'a request' });
  try {
    return JSON.parse(text.toString());
  } catch (cause) {
    throw new InputError(`${file.location} is not JSON: ${messageOf(cause)}`, { cause });
  }
}

function replaced(location: string): InputError {
  return new InputError(
    `${location} was replaced before its run could read it. The new upload has its own run.`,
  );
}
