import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkFoldersAreApart } from '../../../spark/storage/folder-clashes.js';
import { folderWith } from '../../support/files.js';
import { IS_WINDOWS, unless } from '../../support/platform.js';
import { useSpark } from '../../support/spark.js';

const spark = useSpark();

const IGNORES_CASE = existsSync(join(folderWith({ a: '' }), 'A'));

/** Where it must, a link stands in for a disk that takes two names for one folder. */
function withAlias(stored, alias) {
  const folder = folderWith({ [`${stored}/part-0-a.csv`]: 'old\n' });
  if (!existsSync(join(folder, alias))) symlinkSync(stored, join(folder, alias));
  return folder;
}

it.each([
  ['city=CHICAGO', 'city=Chicago'],
  ...(IS_WINDOWS ? [] : [['city=São'.normalize('NFC'), 'city=São'.normalize('NFD')]]),
])('refuses partitions that the disk takes for one: %s', (stored, alias) => {
  expect(() => checkFoldersAreApart(withAlias(stored, alias), [`${stored}/n=1`, `${alias}/n=2`])).toThrow(
    /would be one folder/,
  );
});

it('does not append to a folder that is spelled otherwise', async () => {
  const folder = withAlias('city=CHICAGO', 'city=Chicago');
  const write = spark.sql("SELECT 'new' AS v, 'Chicago' AS city").write.partitionBy('city').csv(folder, 'append');
  await expect(write).rejects.toThrow(/city=CHICAGO and city=Chicago/);
  expect(await spark.read.csv(join(folder, 'city=CHICAGO')).collect()).toEqual([{ _c0: 'old' }]);
});

unless(
  IGNORES_CASE,
  'this disk ignores case',
  it,
)('writes both where the disk tells them apart', async () => {
  const path = join(folderWith(), 'out');
  await spark.sql("SELECT * FROM VALUES (1, 'a'), (2, 'A') t(n, k)").write.partitionBy('k').parquet(path);
  expect(await spark.read.parquet(path).orderBy('n').collect()).toEqual([
    { n: 1, k: 'a' },
    { n: 2, k: 'A' },
  ]);
});
