import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as zlib from 'node:zlib';
import { catParts, partNames } from '../support/scratch';
import { sort } from '../support/sort';

/** Text that stays large when compressed, so that it spans many reads. */
const lines = (from, count) =>
  Array.from(
    { length: count },
    (_, n) =>
      `${from + n}|${createHash('sha256')
        .update(String(from + n))
        .digest('hex')}\n`,
  ).join('');
const [FIRST, SECOND] = [lines(0, 12_000), lines(12_000, 12_000)];

const zstd = (text) => zlib.zstdCompressSync(text, { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } });

describe.each([
  ['gzip', zlib.gzipSync],
  ['zstd', zstd],
])('%s', (name, compress) => {
  const whole = Buffer.concat([compress(FIRST), compress(''), compress(SECOND)]);
  const damaged = new RegExp(`in\\.txt is a cut-off or corrupt ${name} file`);

  it('is found by its content, and read to its last member', async () => {
    expect((await sort(whole, { chunkSize: 1000 })).good === FIRST + SECOND).toBe(true);
  });

  it('may be empty', async () => {
    expect((await sort(compress(''))).counts).toEqual({ good: 0, bad: 0, empty: 0, rejected: 0 });
  });

  it.each([1, 3, 8, 5000, whole.length - 9])('fails by name if %i bytes are cut off', async (missing) => {
    await expect(sort(whole.subarray(0, -missing))).rejects.toThrow(damaged);
  });

  it.each([0.001, 0.3, 0.8, 0.9999999])(
    'fails by name if a bit is flipped at %d of its length',
    async (place) => {
      const flipped = Buffer.from(whole);
      flipped[Math.floor(whole.length * place)] ^= 4;
      await expect(sort(flipped, { format: 'lines' })).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringMatching(damaged),
      });
    },
  );

  it.each(['junk', '\0\0\0\0junk', `${'\0'.repeat(600_000)}junk`].map((tail) => [tail.length, tail]))(
    'fails if %i other bytes follow it',
    async (_, tail) => {
      await expect(sort(Buffer.concat([whole, Buffer.from(tail)]))).rejects.toThrow(damaged);
    },
  );
});

it('reads gzip that is padded with zeros, and zstd that opens with a skippable frame', async () => {
  expect((await sort(Buffer.concat([zlib.gzipSync('1|a\n'), Buffer.alloc(600_000)]))).good).toBe('1|a\n');
  expect((await sort(Buffer.concat([Buffer.from('502a4d1802000000abcd', 'hex'), zstd('1|a\n')]))).good).toBe(
    '1|a\n',
  );
});

it('writes gzip parts, valid even when empty, that the next run can read', async () => {
  const { at } = await sort(FIRST + SECOND, { compress: 'gzip', chunkSize: 1_200_000 });
  expect(partNames(at('good'))).toEqual(['part-00000.gz', 'part-00001.gz']);
  expect(zlib.gunzipSync(catParts(at('good'))).toString() === FIRST + SECOND).toBe(true);
  expect(zlib.gunzipSync(readFileSync(at('bad/part-00000.gz')))).toHaveLength(0);
  expect((await sort({}, { input: at('good') })).good === FIRST + SECOND).toBe(true);
});
