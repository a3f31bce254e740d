import { cli } from '../support/cli';
import { catParts, scratch } from '../support/scratch';
import { corpus } from './corpus';
import { DICTIONARY, useStack } from './harness';

const stack = useStack();
const articles = corpus(300);
const at = scratch({ dict: DICTIONARY, articles: articles.text });

it('the command reads and writes s3:// paths on several threads, and --overwrite leaves no stale part', async () => {
  await stack.put('mine/in (1)+ü/a.txt', articles.text);
  const [good, bad] = [stack.at('mine/good'), stack.at('mine/bad/')];
  const args = [
    'articles',
    stack.at('config/dict.txt'),
    stack.at('mine/in (1)+ü/'),
    good,
    bad,
    '--workers',
    '2',
  ];
  expect(await stack.cli([...args, '--chunk-size', '1KB'])).toMatchObject({ code: 0, stderr: '' });
  expect((await stack.catParts(good)).toString()).toBe(articles.good);

  expect((await stack.cli(args)).stderr).toContain('holds a finished run');
  await stack.cli([...args, '--overwrite']);
  expect(await stack.names(good)).toEqual(['_SUCCESS', '_report.html', '_report.json', 'part-00000']);
  expect((await stack.catParts(bad)).toString()).toBe(articles.bad);
});

it('local and s3:// paths mix in one command', async () => {
  await stack.cli(['articles', at('dict'), at('articles'), at('good'), stack.at('mixed/bad')]);
  expect(catParts(at('good')).toString()).toBe(articles.good);
  expect((await stack.catParts('mixed/bad')).toString()).toBe(articles.bad);
});

it.each([
  ['s3://mistyped/a.txt', /there is no such bucket/],
  ['s3://', /s3:/],
])('%s gets one line of error', async (input, message) => {
  const { code, stderr } = await stack.cli(['articles', at('dict'), input, at('g'), at('b')]);
  expect(code).toBeGreaterThan(0);
  expect(stderr).toMatch(message);
  expect(stderr.trim().split('\n')).toHaveLength(1);
});

it('the AWS SDK is loaded for an s3:// path, and never for a run on local files', async () => {
  const spy = scratch({
    'spy.cjs': "process.on('exit', () => console.error(Object.keys(require.cache).join()));",
  });
  const env = { NODE_OPTIONS: `--require ${spy('spy.cjs')}` };
  const loaded = async (dict, out) =>
    (await cli(['articles', dict, at('articles'), at(`${out}/g`), at(`${out}/b`)], { env })).stderr;
  expect(await loaded(at('dict'), 'local')).not.toMatch(/@aws-sdk|@smithy|error:/);
  expect(await loaded(stack.at('config/dict.txt'), 'remote')).toContain('@aws-sdk');
});
