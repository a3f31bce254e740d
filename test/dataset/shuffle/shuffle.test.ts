import { Context } from '../../../lib';

const sizesOf = (dataset) => dataset.mapPartitions((rows) => [rows.length]).collect();
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

it('chooses more reduce tasks for more bytes', async () => {
  const reducers = async (rows) =>
    (
      await sizesOf(
        new Context({ chunkSize: 160_000 })
          .parallelize(upTo(rows))
          .map((n) => [n, 'x'.repeat(90)])
          .groupByKey(),
      )
    ).length;
  expect([await reducers(50), await reducers(1000)]).toEqual([1, 10]);
});

it('gives a reduce task no more than it can hold, however large the chunks', async () => {
  const rows = new Context({ chunkSize: 2 ** 30 }).parallelize(upTo(40)).map((n) => [n, 'x'.repeat(2 ** 20)]);
  expect(await sizesOf(rows.sortByKey())).toHaveLength(2);
});

it('combines inside a map task, so that few keys shuffle few bytes', async () => {
  const ones = new Context({ chunkSize: 160_000 }).parallelize(upTo(50_000), 2).map((n) => [n % 10, 1]);
  expect(await sizesOf(ones.reduceByKey((a, b) => a + b))).toEqual([10]);
});

it('divides even one common sort key between reduce tasks', async () => {
  expect(await sizesOf(new Context().parallelize(upTo(1024), 2).sortBy(() => 1, true, 4))).toEqual(
    Array(4).fill(expect.closeTo(256, -2)),
  );
});

it('loses nothing when a map task outgrows its memory and spills more than once', async () => {
  // The second of each repeated key comes after the first spill.
  const keys = new Context().parallelize(upTo(260_000)).map((n) => [n % 259_998, n]);
  const repeated = keys.reduceByKey((a, b) => a + b).filter(([key, sum]) => sum !== key);
  expect((await repeated.collect()).sort()).toEqual([
    [0, 259_998],
    [1, 260_000],
  ]);

  const long = new Context().parallelize(upTo(5000)).map((n) => [n % 3, String(n).padEnd(10_000)]);
  const expected = [0, 1, 2].flatMap((key) => upTo(5000).filter((n) => n % 3 === key));
  expect(await long.sortByKey().values().map(Number).collect()).toEqual(expected);
});
