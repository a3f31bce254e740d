import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../../support/cli';
import { catParts, partNames, scratch } from '../../support/scratch';
import { corpus } from '../corpus';

const articles = corpus(3000);

it.each([
  ['while the plan is written', 100, '1'],
  ['in the middle of a part', 50_000, '1'],
  ['on two threads', 30_000, '2'],
])(
  'a disk that fills %s fails a local run cleanly, and the same command then finishes it',
  async (_, free, workers) => {
    const at = scratch({ dict: 'teh,the\nwierd,weird\n', articles: articles.text });
    const args = [
      'articles',
      at('dict'),
      at('articles'),
      at('good'),
      at('bad'),
      '--chunk-size',
      '8KB',
      '--workers',
      workers,
    ];
    const env = {
      NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'filling-disk.cjs'))}`,
      FREE_BYTES: String(free),
    };

    const { code, stderr } = await cli(args, { env });
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: Cannot write .*: the disk is full\. [^\n]*\n$/),
    ]);
    const left = readdirSync(at(), { recursive: true }) as string[];
    expect(left.filter((name) => /_SUCCESS|draft/.test(name))).toEqual([]);
    const parts = left
      .filter((name) => /part-\d+$/.test(name))
      .map((name) => [name, readFileSync(at(name))] as const);

    expect((await cli(args)).code).toBe(0);
    expect(catParts(at('good')).toString()).toBe(articles.good);
    expect(catParts(at('bad')).toString()).toBe(articles.bad);
    expect(partNames(at('good')).length).toBeGreaterThan(8);
    for (const [name, bytes] of parts) expect(bytes.equals(readFileSync(at(name)))).toBe(true);
  },
);
