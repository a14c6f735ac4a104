import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { FUNCTION_LIST, functionList } from '../../scripts/function-list.js';
import { missingFeature } from '../../spark/embedded/functions/refused.js';
import { BUILT_INS } from '../../spark/embedded/functions/registry.js';
import * as F from '../../spark/functions.js';
import { useSpark, valuesOf } from '../support/spark.js';
// What SHOW FUNCTIONS lists in Spark 4.3.
import SPARKS from './spark-functions.json';

const spark = useSpark();

it('defines each function of Spark, or refuses it by name', async () => {
  const lacking = SPARKS.filter((name) => /^\w+$/.test(name) && !BUILT_INS.has(name) && !missingFeature(name));
  // The parser and the analyzer know these themselves.
  expect(lacking).toEqual(['case', 'cast', 'input_file_name', 'range', 'session_window', 'window']);
  await expect(spark.sql("SELECT xpath('<a/>', 'a')").collect()).rejects.toThrow(/UNSUPPORTED_FEATURE.*XML/);
});

it('has the docs list what the tables hold: run `npm run docs` after a change', async () => {
  expect(readFileSync(FUNCTION_LIST, 'utf8')).toBe(await functionList());
});

it('runs a registered UDF in SQL, and passes on what it throws', async () => {
  spark.udf.register('twice', (text) => text?.repeat(2), 'string');
  expect(await valuesOf(spark.sql("SELECT TWICE(s) FROM VALUES ('a'), (NULL) t(s)"))).toEqual([['aa'], [null]]);
  const failing = F.udf(() => JSON.parse('{'), 'int');
  await expect(spark.range(1).select(failing('id')).collect()).rejects.toThrow(/JSON/);
});

it('puts malformed text in the field that spark.sql.columnNameOfCorruptRecord names', async () => {
  spark.conf.set('spark.sql.columnNameOfCorruptRecord', 'bad');
  expect(await valuesOf(spark.sql("SELECT from_json('{', 'a INT, bad STRING')"))).toEqual([[{ a: null, bad: '{' }]]);
});
