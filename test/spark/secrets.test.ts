import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { SparkConf } from '../../spark/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();

it.each([
  ['my.api_key', 's3cret'],
  ['db.pwd', 's3cret'],
  ['my.repository', 'https://s3cret@host.example/path'],
  ['my.options', '{"client_secret": "s3cret"}'],
  ['my.greeting', 'Bearer s3cret'],
  ['my.query', '?sv=1&sig=s3cret'],
])('keeps %s out of SET and of SQL', async (key, value) => {
  spark.conf.set(key, value);
  expect(JSON.stringify([await valuesOf(spark.sql('SET')), await valuesOf(spark.sql(`SET ${key}`))])).not.toContain(
    's3cret',
  );
  await expect(spark.sql(`SELECT '\${${key}}'`).collect()).rejects.toThrow(/is a secret/);
});

it('lets SQL read a setting whose name only looks like a secret', async () => {
  for (const key of ['key', 'author', 'design']) spark.conf.set(key, 1);
  expect(await valuesOf(spark.sql('SELECT ${key} + ${author} + ${design}'))).toEqual([[3]]);
});

it("keeps a cluster's token out of the error for a wrong master", () => {
  expect(() => spark.conf.set('spark.master', 'sc://host.example/;token=s3cret')).toThrow(
    /^(?!.*s3cret).*spark\.remote/,
  );
});

it('shows no secret in a listing of settings, which still holds it for code', () => {
  const key = 'spark.hadoop.fs.azure.account.oauth2.client.secret.a.dfs.core.windows.net';
  spark.conf.set(key, 's3cret');
  const listings = [spark.conf.getAll(), new SparkConf().set(key, 's3cret').getAll()];
  expect(inspect(listings)).toContain(key);
  expect(inspect(listings)).not.toContain('s3cret');
  expect([listings[0][key], listings[1]]).toEqual(['s3cret', [[key, 's3cret']]]);
});
