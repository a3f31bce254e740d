import { readFileSync } from 'node:fs';
import { cli } from '../support/cli';
import { describeWithRealData, realData } from '../support/real-data';
import { catParts, partNames, scratch } from '../support/scratch';
import { corpus, expectFailed, expectSorted } from './corpus';
import { ARTICLES, DICTIONARY, useStack } from './harness';

const CHUNK = 1024;
const stack = useStack({ environment: { SPELLSIFT_CHUNK_SIZE: String(CHUNK) } });

/** A good article of exactly so many bytes, line end included. */
const filler = (bytes, end = '\n') => `1|${'a'.repeat(bytes - 2 - end.length)}${end}`;

describe('an upload to incoming/', () => {
  it('is sorted into the folders that its status names', async () => {
    const articles = corpus(200);
    const status = await stack.upload('incoming/news/day.txt', articles.text);
    await expectSorted(stack, status, articles);
    expect(status).toMatchObject({
      formatVersion: 1,
      key: 'incoming/news/day.txt',
      job: 'articles',
      tasks: Math.ceil(Buffer.byteLength(articles.text) / CHUNK),
      outputs: ['good', 'bad'].map((kind) => stack.at(`${kind}_articles/news/day.txt/${status.run}`)),
    });
    expect(await stack.json('status/incoming/news/day.txt.json')).toEqual(status);
    expect(stack.machine.executions.get(status.run).status).toBe('SUCCEEDED');
    expect(await stack.names(status.outputs[0])).toEqual(
      expect.arrayContaining(['_report.json', '_report.html']),
    );
  });

  it('gives the same parts, byte for byte, as the command line', async () => {
    const text = `${ARTICLES}no pipe here\n${corpus(100).text}`;
    const at = scratch({ dict: DICTIONARY, articles: text });
    await cli(['articles', at('dict'), at('articles'), at('0'), at('1'), '--chunk-size', String(CHUNK)]);
    const { outputs, counts } = await stack.upload('incoming/both.txt', text);
    expect(counts).toEqual(JSON.parse(readFileSync(at('0/_report.json'), 'utf8')).counts);
    expect(counts).toMatchObject({ empty: 1, rejected: 1 });
    for (const [n, folder] of outputs.entries()) {
      const names = partNames(at(`${n}`));
      expect((await stack.names(folder)).filter((name) => name.startsWith('part-'))).toEqual(names);
      for (const name of names)
        expect(await stack.bytes(`${folder}/${name}`)).toEqual(readFileSync(at(`${n}/${name}`)));
    }
  });

  it.each([
    ['a line that starts exactly on a chunk boundary', `${filler(CHUNK)}2|second\n`],
    ['a line longer than several chunks', `${filler(4 * CHUNK + 7)}2|second\n`],
    ['a CRLF across a boundary', `${filler(CHUNK + 1, '\r\n')}2|second\r\n`],
    ['a multi-byte character across a boundary', `${filler(CHUNK - 3)}2|€uro\n`],
    ['no final newline', `${filler(CHUNK + 9)}2|second`],
    ['U+2028 in a text', '1|one\u2028line\n2|second\n'],
    ['a pipe in a text', '1|left | right\n2|second\n'],
    ['an id above 2^53', '9007199254740993|first\n2|second\n'],
  ])('keeps both articles of a file with %s', async (name, text) => {
    const good = text.replaceAll('\r\n', '\n').replace(/\n?$/, '\n');
    const status = await stack.upload(`incoming/${name}`, text);
    await expectSorted(stack, status, { good, bad: '', counts: { good: 2, bad: 0, empty: 0, rejected: 0 } });
  });

  it('of an empty file is a finished run with zero counts', async () => {
    await expectSorted(stack, await stack.upload('incoming/empty.txt', ''), corpus(0));
  });

  it.each(['my file (1)+ü.txt', '100% [draft]*?.txt', '_hidden', 'a&b=<c>#.json'])(
    'may be named %s',
    async (name) => {
      const status = await stack.upload(`incoming/${name}`, corpus(6).text);
      await expectSorted(stack, status, corpus(6));
      expect(status.outputs[0]).toBe(stack.at(`good_articles/${name}/${status.run}`));
    },
  );

  it('of a shorter file under the same key is a new run, with none of the old parts', async () => {
    const first = await stack.upload('incoming/again.txt', corpus(200).text);
    const second = await stack.upload('incoming/again.txt', corpus(5).text);
    expect(second.run).not.toBe(first.run);
    await expectSorted(stack, second, corpus(5));
    await expectSorted(stack, first, corpus(200));
  });

  it('of a folder marker starts nothing, and nor does s3:TestEvent', async () => {
    expect(await stack.upload('incoming/folder/', '')).toBeUndefined();
    await stack.deliver({ Service: 'Amazon S3', Event: 's3:TestEvent', Bucket: stack.bucket });
    expect(stack.functions.splitter.invocations).toHaveLength(2);
    expect(stack.gateway.calls.filter(({ caller }) => caller !== 'user')).toEqual([]);
  });
});

describe('an upload fails at once, and says why,', () => {
  it.each([
    ['if it is a PDF', 'incoming/paper.pdf', '%PDF-1.7\n…', /paper\.pdf is a PDF document/],
    ['if it is the dictionary', 'incoming/dict.txt', DICTIONARY, /dict\.txt/],
    ['if its key is too long', `incoming/${'ü'.repeat(500)}`, ARTICLES, /longer than the limit of 900 bytes/],
  ])('%s', async (_, key, content, cause) => {
    await expectFailed(stack, await stack.upload(key, content), cause);
    expect(stack.functions.splitter.invocations).toHaveLength(1);
  });

  it('if there is no dictionary', async () => {
    await stack.store.remove([stack.at('config/dict.txt')]);
    const status = await stack.upload('incoming/early.txt', ARTICLES);
    await expectFailed(stack, status, /no dictionary. Upload one to s3:.*config\/dict\.txt/);
  });
});

describeWithRealData("the original job's files", () => {
  it('give 296 good, 2 bad and 2 empty, from at least 8 chunks, as on the command line', async () => {
    const [dict, articles] = [realData('spell/dict.txt'), realData('spell/articles.txt')];
    await stack.put('config/dict.txt', readFileSync(dict));
    const { counts, tasks, outputs } = await stack.upload('incoming/original.txt', readFileSync(articles));
    expect(counts).toEqual({ good: 296, bad: 2, empty: 2, rejected: 0 });
    expect(tasks).toBeGreaterThanOrEqual(8);
    expect((await stack.catParts(outputs[1])).toString().match(/^\d+/gm)).toEqual(['249', '289']);
    const at = scratch();
    await cli(['articles', dict, articles, at('good'), at('bad')]);
    expect((await stack.catParts(outputs[0])).equals(catParts(at('good')))).toBe(true);
  });
});
