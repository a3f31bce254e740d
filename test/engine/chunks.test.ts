import fc from 'fast-check';
import { cutIntoChunks } from '../../lib/engine/chunks';

const source = (size, splittable = true, start = 0) => ({ size, splittable, start });

it('splits large files, packs small ones, and leaves whole what cannot be split', () => {
  const chunks = cutIntoChunks([source(25, true, 3), source(4), source(4), source(50, false)], 10);
  expect(
    chunks.map((slices) => slices.map(({ source, start, end }) => `${source}:${start}-${end}`).join(' ')),
  ).toEqual(['0:3-13', '0:13-23', '0:23-25 1:0-4 2:0-4', '3:0-50']);
});

it('grows chunks to stay within 10,000 tasks', () => {
  expect(cutIntoChunks([source(10 * 2 ** 40)], 1)).toHaveLength(10_000);
  expect(cutIntoChunks(Array(30_000).fill(source(100, false)), 1).length).toBeLessThanOrEqual(10_000);
});

it('covers every byte of every source once, in order', () => {
  const sources = fc.array(
    fc.tuple(fc.nat(300), fc.boolean()).map(([size, splittable]) => source(size, splittable)),
    { minLength: 1 },
  );
  fc.assert(
    fc.property(
      sources,
      fc.integer({ min: 1, max: 400 }),
      fc.integer({ min: 1, max: 50 }),
      (files, chunkSize, most) => {
        const chunks = cutIntoChunks(files, chunkSize, undefined, most);
        const bytesOf = (index, start, end) =>
          Array.from({ length: end - start }, (_, n) => `${index}:${start + n}`);
        expect(chunks.flat().flatMap(({ source, start, end }) => bytesOf(source, start, end))).toEqual(
          files.flatMap(({ size }, index) => bytesOf(index, 0, size)),
        );
        expect(chunks.length).toBeLessThanOrEqual(most);
      },
    ),
    { seed: 2026 },
  );
});
