import type { Job } from '../engine/job';
import { UsageError } from '../errors';

/** Every job by name. Each loads on demand, so that one job's start never pays for another's libraries. */
const JOBS: Readonly<Record<string, () => Promise<Job>>> = {
  articles: async () => (await import('./articles/job')).articles,
  vehicles: async () => (await import('./vehicles/job')).vehicles,
  urls: async () => (await import('./urls/job')).urls,
  words: async () => (await import('./words/job')).words,
  // A pipeline module of your own is one more line like this.
  'section-words': listed('section-words', () => import('../../examples/section-words.mjs')),
};

function listed(name: string, load: () => Promise<object>): () => Promise<Job> {
  return async () => (await import('./pipeline/listed')).listedPipeline(name, load);
}

export const JOB_NAMES: readonly string[] = Object.keys(JOBS);

export async function findJob(name: string): Promise<Job> {
  const load = Object.hasOwn(JOBS, name) ? JOBS[name] : undefined;
  if (!load)
    throw new UsageError(`There is no job ${JSON.stringify(name)}. The jobs are: ${JOB_NAMES.join(', ')}.`);
  return load();
}
