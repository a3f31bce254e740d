import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, ROOT } from '../support/cli';
import { catParts, scratch } from '../support/scratch';
import { useStack } from './harness';

const stack = useStack();

/** Runs a job on some of the examples, both by a request and by the command. */
async function both(job, names, options) {
  const paths = names.map((name) => join(ROOT, 'examples', name));
  const files = Object.fromEntries(names.map((name, n) => [`inputs/${name}`, readFileSync(paths[n])]));
  const local = scratch()('out');
  await cli([job, ...paths, local]);
  const status = await stack.request(job, { job, inputs: Object.keys(files), options }, files);
  expect(status).toMatchObject({ state: 'succeeded', outputs: [stack.at(`results/${job}/${status.run}`)] });
  return { status, remote: status.outputs[0], local };
}

describe('a request gives what the command gives', () => {
  it('for vehicles', async () => {
    const { status, remote, local } = await both(
      'vehicles',
      ['vehicles-observed.csv', 'vehicles-required.csv'],
      { chunkSize: 64, debug: true },
    );
    expect(status.counts).toMatchObject({ faulty: 3, sound: 2 });
    expect(await stack.catParts(remote)).toEqual(catParts(local));
    expect((await stack.json(`${remote}/_report.json`)).drawing.join('\n')).toContain(
      '│ aggregateByKey(addReading) │',
    );
  });

  it('for urls', async () => {
    const { status, remote, local } = await both('urls', ['urls.jsonl'], { chunkSize: 128 });
    expect(status.tasks).toBeGreaterThan(1);
    expect(await stack.catParts(remote)).toEqual(readFileSync(local));
  });

  it('for words', async () => {
    const { remote, local } = await both('words', ['book.html'], {});
    expect(await stack.bytes(`${remote}/words.json`)).toEqual(readFileSync(`${local}/words.json`));
  });
});

it('two requirements for one vehicle fail the run by name, and are not retried', async () => {
  const files = { 'inputs/a.csv': 'v1,1\n', 'inputs/b.csv': 'v1,2\nv1,3\n' };
  const status = await stack.request('twice', { job: 'vehicles', inputs: Object.keys(files) }, files);
  expect(status.state).toBe('failed');
  expect(JSON.stringify(status)).toMatch(/v1.* has two different requirements/);
  expect(stack.functions.classifier.invocations.length).toBeLessThanOrEqual(4);
});
