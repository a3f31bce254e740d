import { isPlainObject } from '../dataset/values/kinds';
import type { Job } from '../engine/job';
import { byteSize, type OptionSpec, readOptions } from '../engine/options';
import { UsageError } from '../errors';
import { findJob } from '../jobs/catalog';
import { FORMAT_VERSION } from '../storage/documents';
import { CONFIG, DEFAULT_DICTIONARY, INPUTS, locationOf } from './bucket';

/** A request that has been checked, with its keys turned into locations. */
export interface CheckedRequest {
  readonly job: Job;
  readonly inputs: readonly string[];
  readonly options: object;
  readonly chunkSize?: number;
}

const FIELDS = ['job', 'inputs', 'options', 'formatVersion'];
const EXAMPLE = '{"job": "articles", "inputs": ["inputs/crawl/"], "options": {"threshold": 20}}';

/** What a request's `options` may hold. */
export function optionsOf(job: Job): Record<string, OptionSpec<unknown>> {
  return { ...job.options, chunkSize: { ...byteSize, help: 'input per task, such as 64MB' } };
}

/** Checks the JSON of `requests/<name>.json` strictly. `defaultsFor` fills in options that it leaves out. */
export async function checkRequest(
  request: unknown,
  bucket: string,
  defaultsFor: (job: string) => Record<string, unknown> = () => ({}),
): Promise<CheckedRequest> {
  if (!isPlainObject(request)) throw new UsageError(`A request is a JSON object, such as ${EXAMPLE}`);
  const unknown = Object.keys(request).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined)
    throw new UsageError(`Unknown field ${JSON.stringify(unknown)}. A request has: job, inputs, options.`);
  const { job: name, inputs, options: given = {}, formatVersion = FORMAT_VERSION } = request;
  if (formatVersion !== FORMAT_VERSION)
    throw new UsageError(
      `This stack reads requests of formatVersion ${FORMAT_VERSION}. Deploy a newer release.`,
    );
  if (typeof name !== 'string') throw new UsageError(`A request must name its "job", as in ${EXAMPLE}`);
  if (!isPlainObject(given)) throw new UsageError(`"options" must be an object, as in ${EXAMPLE}`);

  const job = await findJob(name);
  const specs = optionsOf(job);
  const { chunkSize, ...options } = readOptions<Record<string, unknown>>(specs as never, {
    ...defaultsFor(name),
    ...given,
  });
  for (const [option, value] of Object.entries(options)) {
    if (specs[option]!.isLocation?.(value)) options[option] = readableLocation(bucket, String(value));
  }
  return {
    job,
    inputs: inputKeys(job, inputs).map((key) => readableLocation(bucket, key)),
    options,
    chunkSize: chunkSize as number | undefined,
  };
}

/** One for each of the job's arguments. The articles job may leave out its dictionary. */
function inputKeys(job: Job, given: unknown): string[] {
  const keys: unknown = typeof given === 'string' ? [given] : given;
  if (!Array.isArray(keys) || !keys.every((key) => typeof key === 'string'))
    throw new UsageError(`"inputs" must be a list of keys, as in ${EXAMPLE}`);
  if (job.name === 'articles' && keys.length === 1) return [DEFAULT_DICTIONARY, ...keys];
  const wanted = Object.keys(job.inputs);
  if (keys.length === wanted.length || wanted.at(-1)?.endsWith('...')) return keys;
  throw new UsageError(
    `The ${job.name} job takes the inputs ${wanted.join(', ')}, and was given ${keys.length}. ` +
      'To read many files, name their folder or a glob.',
  );
}

/** A request must not be a way to read the rest of the bucket, or another bucket. */
function readableLocation(bucket: string, keyOrLocation: string): string {
  const root = locationOf(bucket, '');
  const key = keyOrLocation.startsWith(root) ? keyOrLocation.slice(root.length) : keyOrLocation;
  if ([INPUTS, CONFIG].some((folder) => key.startsWith(folder)) && !key.split('/').includes('..'))
    return root + key;
  throw new UsageError(
    `${JSON.stringify(keyOrLocation)} is outside ${INPUTS} and ${CONFIG} of ${root}, and a run may read nothing else.`,
  );
}
