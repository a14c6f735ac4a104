import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../../support/files.js';
import { useSpark, valuesOf, withNotices } from '../../support/spark.js';

const spark = useSpark();
const sc = spark.sparkContext;
const noticesOf = async (action) => (await withNotices(action)).notices.join('\n');

describe('an RDD of text', () => {
  it('is read as CSV, without the repeats of its header', async () => {
    const frame = spark.read.csv(sc.parallelize(['a,b', '1,2', 'a,b', '', '3,"x\ny"'], 2), {
      header: true,
      inferSchema: true,
    });
    expect(await frame.collect()).toEqual([
      { a: 1, b: '2' },
      { a: 3, b: 'x\ny' },
    ]);
  });

  it('is read as JSON, each element by itself', async () => {
    const frame = spark.read.json(sc.parallelize(['{\n"a":1}', '[{"a":2},{"b":"x"}]', 'oops', '']));
    const { result, notices } = await withNotices(() => valuesOf(frame));
    expect(result).toEqual([
      [null, 1, null],
      [null, 2, null],
      [null, null, 'x'],
      ['oops', null, null],
    ]);
    expect(notices.join()).toMatch(/1 row is malformed, first at line 3 of RDD/);
  });

  it('takes a schema, and more text than one block holds', async () => {
    const lines = sc.range(30_000).map((n) => `${n},${'x'.repeat(50)}`);
    expect(await valuesOf(spark.read.csv(lines, 'n int, s string').selectExpr('count(s)', 'sum(n)'))).toEqual([
      [30_000, 449_985_000],
    ]);
    expect(await spark.read.json(sc.emptyRDD(), 'a int').count()).toBe(0);
  });

  it('must hold strings', () =>
    expect(spark.read.json(sc.parallelize([{ a: 1 }])).count()).rejects.toThrow(/RDD of strings.*toDF/));
});

it('lists the files that a frame reads, through views, joins and IN', async () => {
  const folder = folderWith({ 'p=1/a b.csv': '1\n', 'p=2/c.csv': '2\n', _SUCCESS: '' });
  const urls = ['p=1/a b.csv', 'p=2/c.csv'].map((name) => pathToFileURL(join(folder, name)).href);
  spark.read.csv(folder).createOrReplaceTempView('files');
  expect(await spark.sql('SELECT * FROM files JOIN files USING (p) WHERE p = 1').inputFiles()).toEqual(urls);
  expect(await spark.sql('SELECT * FROM range(3) WHERE id IN (SELECT p FROM files)').inputFiles()).toEqual(urls);
  expect(await spark.range(1).inputFiles()).toEqual([]);
});

it.each([
  [{ modifiedAfter: '2020-09-13T12:26:40' }, 0],
  [{ modifiedAfter: '2020-09-13T12:26:39' }, 1],
  [{ modifiedBefore: '2020-09-13T12:26:40' }, 0],
  [{ modifiedBefore: '2020-09-13T12:26:41' }, 1],
  [{ modifiedBefore: '2020-09-13T12:26:41', timeZone: 'Asia/Tokyo' }, 0],
])('with %j reads %i files that changed at 12:26:40', async (options, count) => {
  const folder = folderWith({ 'a.csv': '1\n' });
  utimesSync(join(folder, 'a.csv'), 1_600_000_000, 1_600_000_000);
  expect(await spark.read.csv(folder, 'a int', options).count()).toBe(count);
});

it.each([
  ['a,b,\n1,2,\n3,4,\n', /end in a separator.*drop\('_c2'\)/],
  ['a,b\n1,2,\n3,4,\n', /2 rows are malformed.*ends in a separator/],
  ['a,b,c\n1,2,\n3,4,\n', /^$/],
  ['a,b,\n1,2,x\n3,4,\n', /^$/],
])('tells whether the lines of %j end in a separator', async (text, notice) => {
  expect(await noticesOf(() => spark.read.csv(folderWith({ 'a.csv': text }), { header: true }).collect())).toMatch(
    notice,
  );
});

it('tells of an option that has no effect, and what may have been meant', async () => {
  const folder = folderWith({ 'a.csv': 'a\n1\n' });
  expect(
    await noticesOf(() => spark.read.csv(folder, { headers: true, separator: ',', samplingRatio: 1 }).count()),
  ).toBe(
    'The option headers has no effect here. Did you mean header?\nThe option separator has no effect here. Did you mean sep?',
  );
  expect(await noticesOf(() => spark.range(1).write.option('mode', 'append').json(join(folder, 'out')))).toMatch(
    /Call \.mode/,
  );
});

it("refuses a cluster's formats by name, and keeps a password out of it", async () => {
  const url = 'jdbc:postgresql://localhost/db?password=s3cret';
  await expect(spark.read.jdbc(url, 't').count()).rejects.toThrow(/^(?!.*s3cret).*the jdbc format/);
  await expect(spark.range(1).write.jdbc(url, 't')).rejects.toThrow(/the jdbc format/);
  await expect(spark.read.orc('a').count()).rejects.toThrow(/the orc format/);
});

it('does not take a path with a scheme and one slash for a local folder', () =>
  expect(spark.range(1).write.csv('dbfs:/out')).rejects.toThrow(/does not support dbfs/));
