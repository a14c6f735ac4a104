import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import * as F from '../../spark/functions.js';
import { PROJECT } from '../support/shared.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const upTo = (count) => [...Array(count).keys()];

it('runs a chain of 1,000 withColumn calls, on one column or each on the last', async () => {
  const same = upTo(1000).reduce((frame) => frame.withColumn('id', F.col('id').plus(1)), spark.range(1));
  const growing = upTo(1000).reduce(
    (frame, n) => frame.withColumn(`c${n + 1}`, F.col(`c${n}`).plus(1)),
    spark.range(1).toDF('c0'),
  );
  expect([await valuesOf(same), await valuesOf(growing)]).toEqual([[[1000]], [upTo(1001)]]);
});

it('aggregates 2,000 columns', async () => {
  const names = upTo(2000).map((n) => `c${n}`);
  const frame = spark.createDataFrame([upTo(2000), upTo(2000)], names);
  expect(await valuesOf(frame.agg(names.map((name) => F.sum(name))))).toEqual([upTo(2000).map((n) => 2 * n)]);
});

it('filters by an IN list of 50,000 values', async () => {
  const evens = upTo(50_000).map((n) => 2 * n);
  const frame = spark.range(1000);
  expect([await frame.where(F.col('id').isin(evens)).count(), await frame.where(`id IN (${evens})`).count()]).toEqual([
    500, 500,
  ]);
});

it('joins 400 conditions that could fail', async () => {
  const any = upTo(400).reduce((sofar, n) => sofar.or(F.col('id').plus(n).equalTo(400)), F.lit(false));
  expect(await valuesOf(spark.range(2).select(any.alias('any')))).toEqual([[false], [true]]);
});

it('unites 500 frames, in order', async () => {
  const all = upTo(500)
    .map((n) => spark.range(n, n + 1))
    .reduce((left, right) => left.union(right));
  expect((await valuesOf(all)).flat()).toEqual(upTo(500));
});

it('refuses nesting past its limits', async () => {
  await expect(spark.sql(`SELECT ${'('.repeat(100_000)}1${')'.repeat(100_000)}`).collect()).rejects.toThrow(
    /at most 200/,
  );
  const deep = upTo(100_000).reduce((column) => F.abs(column), F.col('id'));
  await expect(spark.range(1).select(deep).collect()).rejects.toThrow(/500/);
});

it('names limit and toLocalIterator when a result does not fit in memory, and goes on', () => {
  const script = `
    import { SparkSession } from 'typespark';
    const frame = SparkSession.builder.getOrCreate().range(1e9).selectExpr('id', 'repeat(string(id), 10) AS text');
    console.log(await frame.collect().catch((error) => error.message), (await frame.take(2)).length);`;
  const printed = execFileSync(
    process.execPath,
    ['--max-old-space-size=200', '--input-type=module', '--eval', script],
    { cwd: PROJECT },
  );
  expect(String(printed)).toMatch(/limit.*toLocalIterator.* 2$/m);
});
