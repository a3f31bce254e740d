import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, ROOT } from '../../support/cli';
import { describeWithRealData, realData } from '../../support/real-data';
import { catParts, partNames, scratch } from '../../support/scratch';
import { expectSparksAnswers, jsonRows } from './spark-answers';

/** A user's project, with the package installed. */
function project(files) {
  const at = scratch(files);
  mkdirSync(at('node_modules'));
  symlinkSync(ROOT, at('node_modules/spellsift'));
  return { at, run: (args, env = {}) => cli(['run', ...args], { cwd: at(), env }) };
}

it('saves each dataset under its name, and draws the pipeline with --debug', async () => {
  const { at, run } = project({ 'text.txt': 'b a b\nc b a\n' });
  const { stdout } = await run([
    join(ROOT, 'examples/word-count.mjs'),
    'text.txt',
    '2',
    '--chunk-size',
    '4',
    '--debug',
  ]);
  expect(catParts(at('counts')).toString()).toBe('b\t3\na\t2\n');
  expect(stdout).toMatch(/TOTAL ROWS 6\n│ flatMap\(wordsOf\) │.*Runs of letters.*2 rows/s);
});

it("runs the package's own steps from a module, reading the input once for two outputs", async () => {
  const { at, run } = project({
    dict: 'teh,the',
    articles: '1|teh\n2|the\noops\n3|\n',
    'sort.mjs': `import * as s from 'spellsift';
      export default async (sc, [dict, path]) => {
        const [dictionary, articles] = [await s.loadDictionary(dict), s.keepNonemptyArticles(s.readArticles(sc, path))];
        return { good: s.findGoodArticles(articles, dictionary), bad: s.findBadArticles(articles, dictionary) };
      };`,
  });
  const report = JSON.parse((await run(['sort.mjs', 'dict', 'articles', '--out', 'out', '--json'])).stdout);
  expect(report).toMatchObject({ counts: { good: 1, bad: 1 }, rejections: { 'no pipe after the id': 1 } });
  expect(jsonRows(catParts(at('out/bad')))).toEqual([{ id: '1', text: 'teh' }]);
});

describe('a run whose reduce task is killed', () => {
  const files = {
    'scale.mjs': 'export const scale = 1;',
    'sums.mjs': `import { scale } from './scale.mjs';
      function dieAtOneKey([key, sum]) {
        if (key === 77 && process.env.DIE) process.kill(process.pid, 'SIGKILL');
        return [key, sum];
      }
      export default (sc) => ({
        sums: sc.parallelize(Array(1000).keys(), 3).map((n) => [n % 100, n * scale]).reduceByKey((a, b) => a + b, 5).map(dieAtOneKey),
      });`,
  };
  async function killed() {
    const { at, run } = project(files);
    expect((await run(['sums.mjs', '--workers', '1'], { DIE: '1' })).code).toBeNull();
    expect(existsSync(at('sums/_SUCCESS'))).toBe(false);
    return { at, run };
  }

  it('resumes, and writes the parts that a clean run does', async () => {
    const { at, run } = await killed();
    expect((await run(['sums.mjs'])).stderr).toContain('Resuming: 3 of 3 tasks');
    await run(['sums.mjs', '--out', 'clean']);
    const parts = (folder) =>
      partNames(at(folder)).map((name) => readFileSync(at(`${folder}/${name}`), 'utf8'));
    expect(parts('sums')).toHaveLength(5);
    expect(parts('sums')).toEqual(parts('clean/sums'));
    expect(jsonRows(catParts(at('sums')))).toContainEqual([77, 5270]);
  });

  it('starts afresh if a file that the module imports has changed', async () => {
    const { at, run } = await killed();
    writeFileSync(at('scale.mjs'), 'export const scale = 2;');
    expect((await run(['sums.mjs'])).stderr).toContain('starts afresh');
    expect(jsonRows(catParts(at('sums')))).toContainEqual([77, 10_540]);
  });
});

it.each([
  [
    'export default (sc) => { sc.parallelize([1]).count(); }',
    2,
    /count\(\) is an action, and a pipeline module only describes/,
  ],
  ['export default (sc) => sc.parallelize([1])', 1, /must return its datasets by name/],
  ['export default () => ({ out: [1] })', 2, /"out" of .* must be a dataset/],
  ['export const pipeline = 1', 1, /is not a pipeline module/],
  ['export default (', 1, /cannot be loaded/],
  ['export default (sc) => ({ out: sc.parallelize([Math.random()]) })', 1, /something different each time/],
  [
    'export default (sc) => ({ out: sc.parallelize([null]).map(function id(row) { return row.id; }) })',
    1,
    /map\(id\) failed on the row null: .*p\.mjs:1/,
  ],
])('explains, without a stack: %s', async (source, code, message) => {
  const result = await project({ 'p.mjs': source }).run(['p.mjs']);
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(result.stderr.trimEnd().split('\n')).toHaveLength(1);
});

describeWithRealData("a real Spark run's answers are reproduced", () => {
  const book = realData('books/moby10b.txt');

  it('in process', () => {
    const script = `import { Context } from 'spellsift';
      import pipeline from './examples/section-words.mjs';
      const { sections, words } = pipeline(new Context(), [${JSON.stringify(book)}]);
      console.log(JSON.stringify({ sections: await sections.collect(), words: await words.collect() }));`;
    const printed = execFileSync(process.execPath, ['--input-type=module'], { cwd: ROOT, input: script });
    expectSparksAnswers(JSON.parse(printed.toString()));
  });

  it('on threads', async () => {
    const { at, run } = project({});
    await run([join(ROOT, 'examples/section-words.mjs'), book, '--chunk-size', '64KB', '--workers', '2']);
    expect(partNames(at('words')).length).toBeGreaterThan(1);
    expectSparksAnswers({
      sections: jsonRows(catParts(at('sections'))),
      words: jsonRows(catParts(at('words'))),
    });
  });
});
