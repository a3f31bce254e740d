import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runLocally } from '../../lib/engine/local/run-locally';
import { readOptions } from '../../lib/engine/options';
import { articles } from '../../lib/jobs/articles/job';
import { catParts, scratch } from './scratch';

export const DICT = 'teh,the\nwich,which,witch\ncafè,café\n';

/** The request for a folder from `scratch` that holds `dict.txt` and the input. */
export function articlesRequest(
  at,
  { input = 'in.txt', dict = 'dict.txt', chunkSize = 1 << 20, ...options }: any = {},
) {
  const located = (name) => (name.startsWith('/') ? name : at(name));
  return {
    inputs: [located(dict), located(input)],
    outputs: [at('good'), at('bad')],
    work: at('good/_work'),
    options: readOptions(articles.options, options),
    chunkSize,
  };
}

/** Runs the articles job in this process, on the content of `in.txt` or on a map of files. */
export async function sort(files, settings = {}) {
  const isContent = typeof files === 'string' || Buffer.isBuffer(files);
  const at = scratch({ 'dict.txt': DICT, ...(isContent ? { 'in.txt': files } : files) });
  const report = await runLocally(articles, articlesRequest(at, settings), { workers: 1 });
  return {
    at,
    report,
    counts: report.counts,
    good: catParts(at('good')).toString(),
    bad: catParts(at('bad')).toString(),
    rejected: jsonLinesIn(at('bad/_rejected')),
  };
}

export function jsonLinesIn(folder) {
  const text = existsSync(folder) ? catParts(folder).toString() : '';
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export function readReport(folder) {
  return JSON.parse(readFileSync(join(folder, '_report.json'), 'utf8'));
}
