import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();

it('refuses two spellings of a partition in any format, and keeps the old data', async () => {
  for (const format of ['parquet', 'csv', 'json']) {
    const path = join(folderWith(), 'out');
    await spark.range(3).write.save(path, format);
    const cities = spark.sql("SELECT id, IF(id < 990, 'CHICAGO', 'Chicago') AS city FROM range(1000)");
    await expect(cities.write.partitionBy('city').save(path, format, 'overwrite')).rejects.toThrow(/city=CHICAGO/);
    expect(await spark.read.load(path, format).count()).toBe(3);
  }
});

it.each(['parquet', 'csv'])('writes partition values that no file name can hold, as %s', async (format) => {
  const values = [
    '>50K',
    '<=50K',
    'a|b',
    'a:b',
    'why?',
    'say "x"',
    'a\\b',
    'a/b',
    '*',
    'ends.',
    'ends ',
    'NUL',
    'é 漢',
  ];
  const path = join(folderWith(), 'out');
  await spark
    .createDataFrame(values.map((k, n) => ({ n, k })))
    .write.partitionBy('k')
    .save(path, format);
  expect(readdirSync(path)).toContain('k=%3E50K');
  expect((await spark.read.load(path, format).select('k').collect()).map(({ k }) => k).sort()).toEqual(values.sort());
});

it('reads a path and a glob that have backslashes', async () => {
  const folder = folderWith({ 'data/2024/a.csv': '1\n', 'data/2025/b.csv': '2\n' });
  expect(await spark.read.csv(`${folder}\\data\\2024\\a.csv`).count()).toBe(1);
  expect(await spark.read.csv(`${folder}\\data\\*\\*.csv`).count()).toBe(2);
  expect(await spark.sparkContext.textFile(`${folder}\\data\\2025`).collect()).toEqual(['2']);
});
