import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { runLocally } from '../../lib/engine/local/run-locally';
import { articles } from '../../lib/jobs/articles/job';
import { FileStore } from '../../lib/storage/file-store';
import { catParts, partNames, scratch } from '../support/scratch';
import { articlesRequest, DICT } from '../support/sort';

const INPUT = '1|aaa\n2|teh\nbroken\n4|ddd\n';

function setUp(files = {}) {
  const at = scratch({ 'dict.txt': DICT, 'in.txt': INPUT, ...files });
  const notes = [];
  const run = (options = {}, settings = {}, request = {}) =>
    runLocally(
      articles,
      { ...articlesRequest(at, { chunkSize: 6, ...options }), ...request },
      { workers: 1, onNote: (note) => notes.push(note), ...settings },
    );
  /** Runs until a write to this path fails. */
  const runUntil = async (name) => {
    const store = new FileStore();
    const put = store.put.bind(store);
    store.put = (location, ...rest) =>
      location === at(name) ? Promise.reject(new Error('cut off')) : put(location, ...rest);
    await expect(run({}, { store })).rejects.toThrow('cut off');
  };
  return { at, notes, run, runUntil };
}

describe('a finished output', () => {
  it('is refused, and left as it is', async () => {
    const { at, run } = setUp();
    await run();
    await expect(run({ threshold: 100 })).rejects.toThrow(/good holds a finished run\. Pass --overwrite/);
    expect(catParts(at('bad')).toString()).toBe('2|teh\n');
  });

  it("is replaced on request, leaving no stale part and all of the user's own files", async () => {
    const mine = {
      'good/notes.txt': 'a',
      'good/part-time.txt': 'b',
      'good/_work/mine': 'c',
      'good/old/part-00000': 'd',
    };
    const { at, run } = setUp(mine);
    await run({ explain: true });
    writeFileSync(at('in.txt'), '1|new\n');
    await run({}, { overwrite: true });
    expect(readdirSync(at('bad')).sort()).toEqual(['_SUCCESS', 'part-00000']);
    expect(partNames(at('good'))).toEqual(['part-00000', 'part-time.txt']);
    for (const [name, content] of Object.entries(mine)) expect(readFileSync(at(name), 'utf8')).toBe(content);
  });

  it('survives an --overwrite whose input is wrong', async () => {
    const { at, run } = setUp();
    await run();
    await expect(run({ input: 'typo.txt' }, { overwrite: true })).rejects.toThrow(/does not exist/);
    expect(existsSync(at('good/_SUCCESS'))).toBe(true);
  });
});

it("refuses a folder that holds someone else's parts", async () => {
  await expect(setUp({ 'bad/part-00007': 'theirs' }).run()).rejects.toThrow(/bad already holds part-00007/);
});

describe('an unfinished run', () => {
  it.each(['good/_work/stage-0/records/00002.json', 'good/_report.json', 'good/_SUCCESS'])(
    'that stopped at %s resumes without redoing tasks',
    async (name) => {
      const { at, notes, run, runUntil } = setUp();
      await runUntil(name);
      const before = statSync(at('good/part-00000')).ino;
      expect((await run()).counts).toEqual({ good: 2, bad: 1, empty: 0, rejected: 1 });
      expect(statSync(at('good/part-00000')).ino).toBe(before);
      expect(notes).toEqual([expect.stringMatching(/^Resuming: [25] of 5 tasks/)]);
      expect(existsSync(at('good/_work'))).toBe(false);
    },
  );

  it('does not take the parts of a run that has used its second folder since', async () => {
    const { at, run, runUntil } = setUp({ 'other.txt': INPUT.replace('teh', 'Teh') });
    await runUntil('good/_report.json');
    const elsewhere = { outputs: [at('good2'), at('bad')], work: at('good2/_work') };
    await run({ input: 'other.txt' }, { overwrite: true }, elsewhere);
    await expect(run()).rejects.toThrow(/bad holds a finished run/);
    await run({}, { overwrite: true });
    expect(catParts(at('bad')).toString()).toBe('2|teh\n');
  });

  it('redoes a task whose part or record has been damaged', async () => {
    const { at, run, runUntil } = setUp();
    await runUntil('good/_report.json');
    rmSync(at('bad/part-00001'));
    writeFileSync(at('good/_work/stage-0/records/00000.json'), '');
    await run();
    expect([catParts(at('good')).toString(), catParts(at('bad')).toString()]).toEqual([
      '1|aaa\n4|ddd\n',
      '2|teh\n',
    ]);
  });

  it.each([
    ['options', () => ({ threshold: 100 })],
    ['dictionary', (at) => writeFileSync(at('dict.txt'), 'other,word\n')],
    ['input', (at) => writeFileSync(at('in.txt'), INPUT.replace('teh', 'the'))],
  ])('starts afresh if its %s changed', async (_, change) => {
    const { at, notes, run, runUntil } = setUp();
    await runUntil('good/_report.json');
    expect((await run(change(at) ?? {})).counts).toMatchObject({ good: 3, bad: 0 });
    expect(notes).toEqual([expect.stringContaining('starts afresh')]);
  });
});

it.each([
  ['are the same', 'in.txt', ['out', 'out'], /must be different folders/],
  ['are the same through a link', 'in.txt', ['data/out', 'link/out'], /must be different folders/],
  ['are nested', 'in.txt', ['out', 'out/bad'], /is inside the output/],
  ['hold the input', 'data/a.txt', ['data', 'bad'], /holds the input/],
  ['hold a match of the input', 'd*/a.txt', ['good', 'link'], /holds the input/],
  ['lie in the input folder', 'data', ['good', 'data/bad'], /is inside the input/],
  ['name a file', 'in.txt', ['good', 'data/a.txt'], /is a file/],
])('refuses outputs that %s', async (_, input, names, message) => {
  const { at, run } = setUp({ 'data/a.txt': INPUT });
  symlinkSync(at('data'), at('link'));
  const outputs = names.map((name) => at(name));
  await expect(run({ input }, { overwrite: true }, { outputs })).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
  expect(readdirSync(at('data'))).toEqual(['a.txt']);
});
