import { existsSync } from 'node:fs';
import { Context } from '../../lib';
import { catParts, partNames, scratch } from '../support/scratch';

const sc = new Context();
const sorted = async (dataset) => (await dataset.collect()).sort();
const marks = sc.parallelize(
  [
    ['math', 55],
    ['art', 60],
    ['math', 56],
  ],
  2,
);
const add = (a, b) => a + b;

describe('a dataset', () => {
  it('does nothing until an action, and is not changed by a step or by its source array', async () => {
    const source = [1, 2];
    const double = jest.fn((n) => 2 * n);
    const numbers = sc.parallelize(source);
    const doubled = numbers.map(double);
    source.push(3);
    expect(double).not.toHaveBeenCalled();
    expect([await doubled.collect(), await numbers.collect()]).toEqual([
      [2, 4],
      [1, 2],
    ]);
  });

  it('computes a step once, however many steps use it', async () => {
    const same = jest.fn((row) => row);
    const shared = marks.map(same);
    expect(await shared.join(shared.reduceByKey(add)).union(shared).count()).toBe(6);
    expect(same).toHaveBeenCalledTimes(3);
  });

  it('gives mapPartitions each partition whole, even an empty one', async () => {
    const lengths = (rows, partitions) =>
      sc
        .parallelize(rows, partitions)
        .mapPartitions((all) => [all.length])
        .collect();
    expect(await lengths(Array(5000).fill(0), 2)).toEqual([2500, 2500]);
    expect(await lengths([1], 2)).toEqual([0, 1]);
  });

  it('compares keys by value, and never mistakes one type for another', async () => {
    const keys = [[1, 'a'], [1, 'a'], '[1,"a"]', { x: 1, y: 2 }, { y: 2, x: 1 }, 1, '1', 1n, null, NaN, NaN];
    const counts = await sc
      .parallelize(keys, 3)
      .map((key) => [key, 1])
      .reduceByKey(add, 4)
      .collect();
    expect(new Map(counts)).toEqual(
      new Map<unknown, number>([
        [[1, 'a'], 2],
        ['[1,"a"]', 1],
        [{ x: 1, y: 2 }, 2],
        [1, 1],
        ['1', 1],
        [1n, 1],
        [null, 1],
        [NaN, 2],
      ]),
    );
  });

  it('lets a function add to its first argument in place', async () => {
    const lists = sc.parallelize([
      ['a', [1]],
      ['a', [2]],
      ['b', [3]],
    ]);
    const append = (all, more) => (all.push(...more), all);
    for (const dataset of [
      lists.reduceByKey(append),
      lists.aggregateByKey([], append, append),
      lists.reduceByKey(append),
    ])
      expect(await sorted(dataset)).toEqual([
        ['a', [1, 2]],
        ['b', [3]],
      ]);
  });

  it('gives null for the missing side of an outer join', async () => {
    const rooms = sc.parallelize([
      ['art', 'studio'],
      ['gym', 'hall'],
    ]);
    expect(await sorted(marks.leftOuterJoin(rooms))).toEqual([
      ['art', [60, 'studio']],
      ['math', [55, null]],
      ['math', [56, null]],
    ]);
    expect(await marks.fullOuterJoin(rooms).collect()).toContainEqual(['gym', [null, 'hall']]);
  });
});

describe('actions', () => {
  it('count, reduce and rank', async () => {
    expect(await marks.countByKey()).toEqual(
      new Map([
        ['math', 2],
        ['art', 1],
      ]),
    );
    expect(await marks.values().reduce(add)).toBe(171);
    expect(await sc.parallelize([9, 10, 2, 33], 3).top(2)).toEqual([33, 10]);
    expect(await marks.top(1, ([, mark]) => mark)).toEqual([['art', 60]]);
    await expect(sc.parallelize([]).reduce(add)).rejects.toThrow('nothing to reduce');
  });

  it("finish under a test's fake timers", async () => {
    jest.useFakeTimers();
    await expect(marks.groupByKey().count().finally(jest.useRealTimers)).resolves.toBe(2);
  }, 5000);

  it('take stops once it has enough, even from rows without end', async () => {
    const endless = sc.parallelize([0]).flatMap(function* (n) {
      for (;;) yield n++;
    });
    expect(await endless.take(3)).toEqual([0, 1, 2]);
    expect(await marks.take(0)).toEqual([]);
  });

  it('saveAsTextFile writes strings as they are and the rest as JSON, and guards a finished folder', async () => {
    const out = scratch()('out');
    await sc.parallelize(['a b', ['k', 2n ** 64n], { tags: new Set([1]) }], 2).saveAsTextFile(out);
    expect(catParts(out).toString()).toBe('a b\n["k",18446744073709551616]\n{"tags":[1]}\n');
    expect([existsSync(`${out}/_SUCCESS`), existsSync(`${out}/_work`)]).toEqual([true, false]);
    await expect(marks.saveAsTextFile(out)).rejects.toThrow('holds a finished run');
    await sc.parallelize(['new']).saveAsTextFile(out, { overwrite: true });
    expect(partNames(out)).toEqual(['part-00000']);
  });

  it('saves a union in order, even when its second half is computed first', async () => {
    const out = scratch()('out');
    await sc
      .parallelize([3, 1, 2], 2)
      .sortBy((n) => n, true, 3)
      .union(sc.parallelize([4, 5], 2))
      .saveAsTextFile(out);
    expect(catParts(out).toString()).toBe('1\n2\n3\n4\n5\n');
  });
});

describe('errors', () => {
  it("name the step, the row and the place in the user's code", async () => {
    function check([subject, mark]) {
      if (mark === 60) throw new Error(`too high for ${subject}`);
      return mark;
    }
    await expect(marks.map(check).collect()).rejects.toThrow(
      /^map\(check\) failed on the row \[ 'art', 60 \]: too high for art \(at .*dataset.test.ts:\d+\)\.$/,
    );
  });

  it.each([
    ['an instance of URL cannot cross a shuffle', () => marks.mapValues(() => new URL('a:b')).groupByKey()],
    ['a function cannot cross a shuffle', () => marks.mapValues(() => add).reduceByKey((a) => a)],
    ['this step takes [key, value] pairs', () => marks.values().groupByKey()],
    ["iterable of rows, not 'math'", () => marks.keys().flatMap((subject) => subject)],
  ])('say: %s', async (message, make) => {
    await expect(make().collect()).rejects.toThrow(message);
  });

  it.each([
    ['cannot take an async function', () => marks.map(async (row) => row)],
    ['map takes a function, not undefined', () => marks.map(undefined)],
    ['a dataset of the same Context', () => marks.union(new Context().parallelize([]))],
    ['whole number from 1, not 0', () => marks.groupByKey(0)],
    ["Context has no option 'debgu'", () => new Context({ debgu: true })],
    ['Is an argument missing?', () => sc.textFile(undefined)],
  ])('come at once for wrong arguments: %s', (message, call) => {
    expect(call).toThrow(message);
  });
});

it('refuses a filter that answers with a promise', async () => {
  const kept = new Context().parallelize([1]).filter(() => Promise.resolve(false));
  await expect(kept.collect()).rejects.toThrow(
    'filter failed on the row 1: the function must be synchronous',
  );
});
