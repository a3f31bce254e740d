import fc from 'fast-check';
import { decode, encode } from '../../../lib/dataset/values/codec';
import { compareValues } from '../../../lib/dataset/values/order';

it('gives back an equal value', () => {
  const anything = fc.anything({
    withBigInt: true,

    withMap: true,
    withSet: true,
    stringUnit: 'binary',
  });
  const examples: [unknown][] = [
    [{ '\0': ['bigint', '1'] }],
    ['{"\\u0000":'],
    [[-0, NaN, undefined, '\ud800']],
    [Buffer.of(255)],
    [new Date(86_400_000)],
    [JSON.parse('{"__proto__": [1]}')],
  ];
  fc.assert(
    fc.property(anything, (value) => void expect(decode(encode(value))).toEqual(value)),
    { seed: 1, numRuns: 500, examples },
  );
});

it('refuses a value that holds itself', () => {
  const loop = [];
  loop.push(loop);
  expect(() => encode(loop)).toThrow('refers to itself');
});

it('orders values by kind, then by size, and arrays item by item', () => {
  const ordered = [
    null,
    false,
    true,
    -1,
    2n,
    10,
    NaN,
    '10',
    '9',
    new Date(0),
    [1],
    [1, 'a'],
    [2],
    [10],
    { a: 1 },
  ];
  expect(ordered.toReversed().sort(compareValues)).toEqual(ordered);
});
