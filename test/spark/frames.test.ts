import { expect, it, vi } from 'vitest';
import * as F from '../../spark/functions.js';
import { printedBy, useSpark, valuesOf, withNotices } from '../support/spark.js';

const spark = useSpark();
const ids = async (frame) => (await valuesOf(frame)).flat();

it('splits rows into parts that share none, and the same way at each action', async () => {
  const [train, test] = spark.range(10_000).groupBy('id').count().select('id').randomSplit([3, 1], 7);
  const [first, second] = [await ids(train), await ids(test)];
  expect(new Set([...first, ...second]).size).toBe(first.length + second.length);
  expect([first.length + second.length, await train.count()]).toEqual([10_000, first.length]);
  expect(Math.abs(first.length - 7500)).toBeLessThan(200);
});

it('samples the same rows for the same seed', async () => {
  const sampled = (seed) => ids(spark.range(1000).sample(0.1, seed));
  expect(await sampled(1)).toEqual(await sampled(1));
  expect(await sampled(1)).not.toEqual(await sampled(2));
});

it('computes a cached frame once, until it is unpersisted', async () => {
  const seen = vi.fn((id) => id);
  const frame = spark.range(3).select(F.udf(seen, 'bigint')('id').alias('n')).cache();
  expect([await ids(frame), await ids(frame.where('n > 1')), seen.mock.calls.length]).toEqual([[0, 1, 2], [2], 3]);
  await frame.unpersist().collect();
  expect(seen).toHaveBeenCalledTimes(6);
});

it('streams rows, and stops when the loop is left', async () => {
  const seen = [];
  for await (const { id } of spark.range(1e12).toLocalIterator()) if (seen.push(id) === 3) break;
  expect([seen, await spark.range(5).tail(2)]).toEqual([
    [0, 1, 2],
    [{ id: 3 }, { id: 4 }],
  ]);
});

it('computes correlations and quantiles', async () => {
  const frame = spark.range(1, 6).selectExpr('id', '-2 * id AS twice');
  expect([await frame.corr('id', 'twice'), await frame.cov('id', 'twice')]).toEqual([
    expect.closeTo(-1),
    expect.closeTo(-5),
  ]);
  expect(await frame.approxQuantile('id', [0, 0.5, 1], 0)).toEqual([1, 3, 5]);
});

it('lists tables and views in the catalog', async () => {
  await spark.range(2).write.saveAsTable('kept');
  await spark.range(2, 3).write.insertInto('kept');
  spark.range(1).createOrReplaceTempView('passing');
  const listed = async () => (await spark.catalog.listTables()).map(({ name, isTemporary }) => [name, isTemporary]);
  expect([await listed(), await ids(spark.table('kept'))]).toEqual([
    [
      ['kept', false],
      ['passing', true],
    ],
    [0, 1, 2],
  ]);
  await spark.catalog.dropTempView('passing');
  expect([await listed(), await spark.catalog.tableExists('passing')]).toEqual([[['kept', false]], false]);
});

it('explains a plan', async () => {
  expect(await printedBy(() => spark.range(9).where('id > 3').explain())).toMatch(/Filter.*id > 3/);
});

it('takes the argument of IDENTIFIER as a name, and nothing else', async () => {
  const query = spark.sql('SELECT * FROM IDENTIFIER(:name)', { name: 'kept WHERE false' });
  await expect(query.collect()).rejects.toThrow(/PARSE_SYNTAX_ERROR/);
});

it('says that an unknown ${variable} is empty, and keeps a secret one out of SQL', async () => {
  const { result, notices } = await withNotices(() => ids(spark.sql("SELECT 'a${b}c'")));
  expect([result, notices]).toEqual([['ac'], [expect.stringContaining('${b}')]]);
  spark.conf.set('my.token', 'hush');
  await expect(spark.sql("SELECT '${my.token}'").collect()).rejects.toThrow(/is a secret/);
});
