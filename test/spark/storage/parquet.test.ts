import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Vectors } from '../../../ml/index.js';
import * as F from '../../../spark/functions.js';
import { folderWith } from '../../support/files.js';
import { REAL_DATA, describeWithShared, readReference } from '../../support/shared.js';
import { IS_WINDOWS } from '../../support/platform.js';
import { useSpark, valuesOf } from '../../support/spark.js';

const spark = useSpark();
const newPath = (name = 'out') => join(folderWith(), name);
const partIn = (folder) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.startsWith('part-')),
  );

it('reads back every type, under any name and in any folder', async () => {
  const frame =
    spark.sql(`SELECT 1Y AS \`a "b"\`, 1.25 AS \`é.x\`, 12345678901234567890.5 AS wide, X'00FF' AS bytes, DATE'1969-01-02' AS day,
    TIMESTAMP'2020-01-02 03:04:05.678' AS instant, TIMESTAMP_NTZ'2020-01-02 03:04:05' AS wall, INTERVAL 3 DAYS AS span, NULL AS nothing,
    array(named_struct('Key', TIMESTAMP'2020-01-01', 'm', map('k', named_struct('n', 1))), NULL) AS nested`);
  const path = newPath(`it's [é] ${IS_WINDOWS ? '{}' : '*'}`);
  await frame.write.parquet(path);
  const back = spark.read.parquet(path);
  expect([await back.dtypes(), await back.collect()]).toEqual([await frame.dtypes(), await frame.collect()]);
});

it('keeps ML vectors', async () => {
  const rows = [{ v: Vectors.dense(1, 2) }, { v: Vectors.sparse(5, [3], [4]) }, { v: null }];
  const path = newPath();
  await spark.createDataFrame(rows).write.parquet(path);
  expect(await spark.read.parquet(path).collect()).toEqual(rows);
});

it("writes Spark's partition folders, and finds them again", async () => {
  const path = newPath();
  await spark
    .createDataFrame(
      [
        [1, 'a/b c:é%', 2015],
        [2, null, 2016],
        [3, '', 2016],
      ],
      'id int, p string, year int',
    )
    .write.partitionBy('year', 'P')
    .parquet(path);
  expect([
    readdirSync(path).sort(),
    readdirSync(join(path, 'year=2015')),
    readdirSync(join(path, 'year=2016')),
  ]).toEqual([
    ['_SUCCESS', 'year=2015', 'year=2016'],
    [IS_WINDOWS ? 'p=a%2Fb%20c%3Aé%25' : 'p=a%2Fb c%3Aé%25'],
    ['p=__HIVE_DEFAULT_PARTITION__'],
  ]);
  expect(await valuesOf(spark.read.parquet(path))).toEqual([
    [1, 2015, 'a/b c:é%'],
    [2, 2016, null],
    [3, 2016, null],
  ]);
  expect(await spark.read.parquet(path).where('year = 2016').count()).toBe(2);
  expect(await spark.read.parquet(join(path, 'year=201[5]')).columns()).toEqual(['id', 'p']);
  expect(await spark.read.option('basePath', path).parquet(join(path, 'year=2015')).columns()).toEqual([
    'id',
    'year',
    'p',
  ]);
  expect(await valuesOf(spark.sql(`SELECT max(id) FROM parquet.\`${path}\``))).toEqual([[3]]);
});

it('obeys each save mode', async () => {
  const path = newPath();
  const idsAfter = async (mode, id) => {
    await spark
      .range(id, id + 1)
      .write.mode(mode)
      .parquet(path);
    return (await valuesOf(spark.read.parquet(path).orderBy('id'))).flat();
  };
  expect([
    await idsAfter('error', 1),
    await idsAfter('append', 2),
    await idsAfter('ignore', 3),
    await idsAfter('overwrite', 4),
  ]).toEqual([[1], [1, 2], [1, 2], [4]]);
  await expect(idsAfter('error', 5)).rejects.toMatchObject({ condition: 'PATH_ALREADY_EXISTS' });
});

it('overwrites only the partitions that it has rows for, when that mode is dynamic', async () => {
  const path = newPath();
  await spark.range(2).selectExpr('id AS p', "'old' AS v").write.partitionBy('p').parquet(path);
  await spark
    .sql("SELECT 1 AS p, 'new' AS v")
    .write.parquet(path, { mode: 'overwrite', partitionBy: 'p', partitionOverwriteMode: 'dynamic' });
  expect(await valuesOf(spark.read.parquet(path))).toEqual([
    ['old', 0],
    ['new', 1],
  ]);
});

it('overwrites the path that the query reads, and keeps the old data when a write fails', async () => {
  const folder = folderWith();
  const path = join(folder, 'out');
  await spark.range(3).write.parquet(path);
  await spark.read.parquet(path).select(F.col('id').plus(1).alias('id')).write.mode('overwrite').parquet(path);
  await expect(
    spark.range(1_000_000).selectExpr('1 / (999999 - id) AS id').write.mode('overwrite').parquet(path),
  ).rejects.toThrow('DIVIDE_BY_ZERO');
  expect([await valuesOf(spark.read.parquet(path)), readdirSync(folder)]).toEqual([[[1], [2], [3]], ['out']]);
});

it('reads files whose columns differ by name, and refuses a type that does not fit', async () => {
  const folder = folderWith();
  await spark.sql("SELECT 1 AS a, 'x' AS b").write.parquet(join(folder, 'k=1'));
  await spark.sql('SELECT true AS c, 2 AS A').write.parquet(join(folder, 'k=2'));
  expect(await spark.read.parquet(folder, { mergeSchema: true }).collect()).toEqual([
    { a: 1, b: 'x', c: null, k: 1 },
    { a: 2, b: null, c: true, k: 2 },
  ]);
  expect(await valuesOf(spark.read.schema('a bigint, k string').parquet(folder))).toEqual([
    [1, '1'],
    [2, '2'],
  ]);
  await expect(spark.read.schema('b int').parquet(folder).collect()).rejects.toThrow(
    /`b` is string.*cannot be read as int/,
  );
});

it('says what is wrong with a truncated file, an empty file and an empty folder', async () => {
  const path = newPath();
  await spark.range(100).write.parquet(path);
  writeFileSync(partIn(path), readFileSync(partIn(path)).subarray(0, 200));
  await expect(spark.read.parquet(path).count()).rejects.toThrow('truncated');
  await expect(spark.read.parquet(folderWith({ 'a.parquet': '' })).count()).rejects.toThrow('the file is empty');
  await expect(spark.read.parquet(folderWith()).count()).rejects.toThrow('There is no parquet file in');
});

it('knows the schema of a local file, and not one that user code would give', async () => {
  const path = newPath();
  await spark.range(1).write.parquet(path);
  expect((await spark.read.parquet(path).select('id').knownSchema()).fields).toMatchObject([{ name: 'id' }]);
  expect(
    await spark.sparkContext
      .parallelize([{ a: 1 }])
      .toDF()
      .knownSchema(),
  ).toBeUndefined();
});

describeWithShared('real files', () => {
  it('have the taxi types and rows that Spark finds', async () => {
    const { dtypes, rows } = JSON.parse(readReference('tutorials.json')).taxi;
    const trips = spark.read.parquet(join(REAL_DATA, 'nyctlc/yellow'));
    expect([await trips.dtypes(), await trips.count()]).toEqual([dtypes, rows]);
  });

  it('are read as libsvm', async () => {
    const points = await spark.read.format('libsvm').load(join(REAL_DATA, 'mllib/sample_libsvm_data.txt')).collect();
    expect([
      points.length,
      points[0].label,
      points[0].features.size,
      points[0].features.indices[0],
      points[0].features.values[0],
    ]).toEqual([100, 0, 692, 127, 51]);
  });
});
