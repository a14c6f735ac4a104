import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { folderWith } from '../support/files.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const sc = spark.sparkContext;
const numbers = sc.parallelize([3, 1, 2, 3], 2);
const pairs = sc.parallelize([
  ['a', 1],
  ['b', 2],
  ['a', 3],
]);
const others = sc.parallelize([
  ['a', 'x'],
  ['c', 'y'],
]);
const add = (left, right) => left + right;

it.each([
  ['flatMap', () => numbers.filter((n) => n < 3).flatMap((n) => [n, -n]), [1, -1, 2, -2]],
  ['mapPartitions', () => numbers.mapPartitions((elements) => [[...elements].reduce(add)]), [4, 5]],
  [
    'distinct by value',
    () =>
      sc
        .parallelize([
          [1, 'a'],
          [1, 'a'],
          ['1', 'a'],
        ])
        .distinct(),
    [
      [1, 'a'],
      ['1', 'a'],
    ],
  ],
  ['union', () => numbers.union(sc.parallelize([9])), [3, 1, 2, 3, 9]],
  ['sortBy of numbers', () => sc.parallelize([10, 9, 100]).sortBy((n) => n, false), [100, 10, 9]],
  [
    'zipWithIndex',
    () => numbers.zipWithIndex(),
    [
      [3, 0],
      [1, 1],
      [2, 2],
      [3, 3],
    ],
  ],
  [
    'reduceByKey',
    () => pairs.reduceByKey(add),
    [
      ['a', 4],
      ['b', 2],
    ],
  ],
  [
    'groupByKey',
    () => pairs.groupByKey(),
    [
      ['a', [1, 3]],
      ['b', [2]],
    ],
  ],
  [
    'aggregateByKey',
    () =>
      pairs.aggregateByKey(
        [],
        (all, n) => (all.push(n), all),
        (a, b) => [...a, ...b],
      ),
    [
      ['a', [1, 3]],
      ['b', [2]],
    ],
  ],
  [
    'join',
    () => pairs.join(others),
    [
      ['a', [1, 'x']],
      ['a', [3, 'x']],
    ],
  ],
  [
    'fullOuterJoin',
    () => pairs.reduceByKey(add).fullOuterJoin(others),
    [
      ['a', [4, 'x']],
      ['b', [2, null]],
      ['c', [null, 'y']],
    ],
  ],
  ['subtract', () => numbers.subtract(sc.parallelize([1])), [3, 3, 2]],
  ['intersection', () => numbers.intersection(sc.parallelize([3, 4])), [3]],
  ["a frame's rows", () => spark.range(2).rdd.map((row) => row.id), [0, 1]],
])('computes %s', async (_, make, expected) => {
  expect(await make().collect()).toEqual(expected);
});

it('reduces and counts', async () => {
  expect([await numbers.reduce(add), await numbers.count(), await numbers.top(2), await numbers.mean()]).toEqual([
    9,
    4,
    [3, 3],
    2.25,
  ]);
  expect(await numbers.countByValue()).toEqual(
    new Map([
      [3, 2],
      [1, 1],
      [2, 1],
    ]),
  );
  await expect(sc.parallelize([]).reduce(add)).rejects.toThrow(/empty/);
  await expect(numbers.reduceByKey(add).collect()).rejects.toThrow(/reduceByKey/);
});

it('calls a function with each partition', async () => {
  const seen = [];
  await numbers.foreachPartition((elements) => seen.push([...elements]));
  expect(seen).toEqual([
    [3, 1],
    [2, 3],
  ]);
});

it('computes no more than take needs, and a cached RDD once', async () => {
  const seen = vi.fn((n) => n);
  await numbers.map(seen).take(1);
  expect(seen).toHaveBeenCalledTimes(1);
  const cached = numbers.map(seen).cache();
  await cached.count();
  await cached.count();
  expect(seen).toHaveBeenCalledTimes(5);
});

it('saves text that textFile and toDF read back, and does not overwrite it', async () => {
  const path = join(folderWith(), 'out');
  await numbers.saveAsTextFile(path);
  expect(
    await valuesOf(
      sc
        .textFile(path)
        .map((line) => ({ n: Number(line) }))
        .toDF(),
    ),
  ).toEqual([[3], [1], [2], [3]]);
  await expect(numbers.saveAsTextFile(path)).rejects.toThrow(/exists/);
});
