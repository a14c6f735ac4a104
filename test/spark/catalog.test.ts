import { beforeEach, describe, expect, it } from 'vitest';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const MODE = 'spark.sql.sources.partitionOverwriteMode';
const run = (text) => spark.sql(text).collect();
const rows = async () => (await valuesOf(spark.table('t').orderBy('v'))).join(' ');

beforeEach(async () => {
  spark.conf.unset(MODE);
  await run('CREATE OR REPLACE TABLE t (v int, p int, q string) USING parquet PARTITIONED BY (p, q)');
  await run("INSERT INTO t VALUES (1, 1, 'a'), (2, 1, 'b'), (3, 2, 'a'), (4, NULL, 'a')");
});

describe('INSERT OVERWRITE', () => {
  it.each([
    ['static', "PARTITION (p = 1, q = 'a') VALUES (9)", '2,1,b 3,2,a 4,,a 9,1,a'],
    ['static', "PARTITION (p = 1, q) VALUES (9, 'c')", '3,2,a 4,,a 9,1,c'],
    ['static', "PARTITION (p = '1', q = 'b') SELECT 1 WHERE false", '1,1,a 3,2,a 4,,a'],
    ['static', "PARTITION (p = NULL, q = 'a') VALUES (9)", '1,1,a 2,1,b 3,2,a 9,,a'],
    ['static', "PARTITION (p, q) VALUES (9, 1, 'a')", '9,1,a'],
    ['dynamic', "VALUES (8, 1, 'a'), (9, NULL, 'a')", '2,1,b 3,2,a 8,1,a 9,,a'],
    ['dynamic', "PARTITION (p = 1, q) VALUES (9, 'b')", '1,1,a 3,2,a 4,,a 9,1,b'],
    ['dynamic', "PARTITION (p = 1, q = 'b') SELECT 1 WHERE false", '1,1,a 3,2,a 4,,a'],
  ])('in %s mode, with %s, spares the other partitions', async (mode, rest, expected) => {
    spark.conf.set(MODE, mode);
    await run(`INSERT OVERWRITE t ${rest}`);
    expect(await rows()).toBe(expected);
  });

  it.each([
    ["(v = 1) VALUES (1, 'a')", /PARTITIONS_NOT_FOUND/],
    ["(p = 1, p = 2) VALUES (1, 'a')", /DUPLICATE_KEY/],
    ["(p = 1) VALUES (1, 'a')", /must name all/],
    ["(p, q = 'a') VALUES (1, 1)", /must come before/],
    ["(p = 'x', q = 'a') VALUES (1)", /CAST_INVALID_INPUT/],
  ])('refuses PARTITION %s, and changes nothing', async (rest, message) => {
    await expect(run(`INSERT OVERWRITE t PARTITION ${rest}`)).rejects.toThrow(message);
    expect(await rows()).toBe('1,1,a 2,1,b 3,2,a 4,,a');
  });

  it('is dynamic through insertInto too', async () => {
    spark.conf.set(MODE, 'DYNAMIC');
    await spark.sql("SELECT 9, 2, 'a'").write.mode('overwrite').insertInto('t');
    expect(await rows()).toBe('1,1,a 2,1,b 4,,a 9,2,a');
  });
});

it('empties and drops tables and views', async () => {
  const { catalog } = spark;
  await run('CREATE VIEW w AS SELECT 1');
  expect((await catalog.listViews()).map(({ name }) => name)).toEqual(['w']);
  await catalog.truncateTable('t');
  expect(await rows()).toBe('');
  await Promise.all([catalog.dropView('w'), catalog.dropTable('default.t')]);
  expect(await catalog.listTables()).toEqual([]);
  await catalog.dropTable('t', { ifExists: true });
  await expect(catalog.dropTable('t')).rejects.toThrow(/TABLE_OR_VIEW_NOT_FOUND/);
});

it('finds a catalog, a database and a function by name', async () => {
  const { catalog } = spark;
  const found = [
    ...(await catalog.listCatalogs()),
    await catalog.getDatabase('DEFAULT'),
    await catalog.getFunction('ABS'),
  ];
  expect(found.map(({ name }) => name)).toEqual(['spark_catalog', 'default', 'abs']);
  await expect(catalog.getFunction('nope')).rejects.toThrow(/UNRESOLVED_ROUTINE/);
});

it('keeps a SQL view in the time zone that it was made in', async () => {
  const ZONE = 'spark.sql.session.timeZone';
  spark.conf.set(ZONE, '+02:00');
  await run(`CREATE TEMP VIEW clock AS SELECT hour(t) AS h, string(t) AS s, unix_timestamp(TIMESTAMP'1970-01-02') AS u, t
    FROM (SELECT timestamp_seconds(id) AS t FROM range(1))`);
  spark.conf.set(ZONE, '+05:00');
  expect(await valuesOf(spark.sql('SELECT h, s, u, hour(t) FROM clock'))).toEqual([
    [2, '1970-01-01 02:00:00', 22 * 3600, 5],
  ]);
  spark.conf.set(ZONE, 'UTC');
});
