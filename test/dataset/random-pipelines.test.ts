import fc from 'fast-check';
import { Context } from '../../lib';

// Every step takes and gives [key, text] pairs, so any may follow any. Each is written twice: on a dataset,
// and on an array. Array code has no shuffled order to match, so steps that could tell are made blind to it.

const text = JSON.stringify;
const letters = (a, b) => [...a, ...b].sort().join('').slice(0, 6);
const groups = (rows) =>
  [...new Set(rows.map(([key]) => text(key)))].map((key: string) => [
    JSON.parse(key),
    rows.filter((row) => text(row[0]) === key).map(([, value]) => value),
  ]);
const matches = (rows, key) => rows.filter(([other]) => text(other) === text(key)).map(([, value]) => value);
const rekey = ([key, value]) => [[value.length % 2, text(key).length % 3], value];
const twice = (value) => (value.length % 2 ? [value, `${value}x`] : []);
const isShort = ([, value]) => value.length < 4;
const show = ([a, b]) => `${a}${b}`;

const STEPS = {
  map: [(d) => d.map(rekey), (a) => a.map(rekey)],
  filter: [(d) => d.filter(isShort), (a) => a.filter(isShort)],
  flatMap: [(d) => d.flatMap((row) => [row, rekey(row)]), (a) => a.flatMap((row) => [row, rekey(row)])],
  flatMapValues: [(d) => d.flatMapValues(twice), (a) => a.flatMap(([k, v]) => twice(v).map((w) => [k, w]))],
  mapPartitions: [(d) => d.mapPartitions((rows) => rows.map(rekey)), (a) => a.map(rekey)],
  values: [(d) => d.values().keyBy((v) => v.length), (a) => a.map(([, v]) => [v.length, v])],
  keys: [(d) => d.keys().map((k) => [k, 'k']), (a) => a.map(([k]) => [k, 'k'])],
  distinct: [
    (d, n) => d.distinct(n),
    (a) => [...new Set(a.map((row) => text(row)))].map((row: string) => JSON.parse(row)),
  ],
  reduceByKey: [
    (d, n) => d.reduceByKey(letters, n),
    (a) => groups(a).map(([k, vs]) => [k, vs.reduce(letters)]),
  ],
  aggregateByKey: [
    (d, n) =>
      d
        .aggregateByKey(
          0,
          (sum, v) => sum + v.length,
          (x, y) => x + y,
          n,
        )
        .mapValues(String),
    (a) => groups(a).map(([k, vs]) => [k, String(vs.join('').length)]),
  ],
  groupByKey: [
    (d, n) => d.groupByKey(n).mapValues((vs) => vs.sort().join()),
    (a) => groups(a).map(([k, vs]) => [k, vs.sort().join()]),
  ],
  sortByKey: [(d, n) => d.sortByKey(false, n), (a) => a],
  union: [(d, _, other) => d.union(other), (a, other) => [...a, ...other]],
  join: [
    (d, n, other) => d.join(other, n).mapValues(show),
    (a, other) => a.flatMap(([k, v]) => matches(other, k).map((w) => [k, show([v, w])])),
  ],
  leftOuterJoin: [
    (d, n, other) => d.leftOuterJoin(other, n).mapValues(show),
    (a, other) =>
      a.flatMap(([k, v]) =>
        (matches(other, k).length ? matches(other, k) : [null]).map((w) => [k, show([v, w])]),
      ),
  ],
};

const partitions = fc.integer({ min: 1, max: 7 });
const pairs = fc.array(
  fc.tuple(
    fc.oneof(fc.nat(6), fc.constantFrom('1', 'é', ''), fc.tuple(fc.nat(1), fc.nat(2))),
    fc.string({ maxLength: 3 }),
  ),
  { maxLength: 25, size: 'max' },
);
const steps = fc.array(
  fc.record({ name: fc.constantFrom(...Object.keys(STEPS)), other: fc.nat(), partitions }),
  { minLength: 1, maxLength: 7, size: 'max' },
);

/** A step's second input is any earlier dataset, so that graphs fork and merge. */
function build(sources, chosen, partitionsOf) {
  const sc = new Context();
  const made = sources.map(([rows, count]) => ({
    dataset: sc.parallelize(rows, partitionsOf(count)),
    array: rows,
  }));
  for (const { name, other, partitions } of chosen) {
    const [last, second] = [made.at(-1), made[other % made.length]];
    if (last.array.length * second.array.length > 20_000) break;
    const [onDataset, onArray] = STEPS[name];
    made.push({
      dataset: onDataset(last.dataset, partitionsOf(partitions), second.dataset),
      array: onArray(last.array, second.array),
    });
  }
  return made.at(-1);
}

it('random pipelines give what array code gives, in one order at any partition counts', async () => {
  const source = fc.tuple(pairs, partitions);
  await fc.assert(
    fc.asyncProperty(fc.tuple(source, source), steps, async (sources, chosen) => {
      const { dataset, array } = build(sources, chosen, (count) => count);
      const rows = await dataset.collect();
      expect(rows.map((row) => text(row)).sort()).toEqual(array.map((row) => text(row)).sort());
      expect(rows).toEqual(await build(sources, chosen, () => 1).dataset.collect());
    }),
    { seed: 5, numRuns: 200 },
  );
});

it('a sort is the stable sort of an array, however the rows are divided', async () => {
  const keys = fc.array(fc.integer({ min: -12, max: 12 }), { maxLength: 1500, size: 'max' });
  await fc.assert(
    fc.asyncProperty(
      keys,
      fc.boolean(),
      partitions,
      partitions,
      async (numbers, ascending, maps, reducers) => {
        const rows = numbers.map((key, place) => [key, place]);
        const got = await new Context().parallelize(rows, maps).sortByKey(ascending, reducers).collect();
        expect(got).toEqual(rows.toSorted(([a], [b]) => (ascending ? a - b : b - a)));
      },
    ),
    { seed: 6, numRuns: 40 },
  );
});
