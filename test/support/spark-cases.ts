import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as F from '../../spark/functions.js';
import { SparkError, Window } from '../../spark/index.js';

const VIEWS = ['emp', 'dept', 'trips', 'docs'];
const NUMBER = /-?\d+\.\d+(?:E-?\d+)?/g;

/** The cases of every `.jsonl` file in a folder, by file. */
export function readCases(folder) {
  const lines = (file) => readFileSync(join(folder, file), 'utf8').split('\n').filter(Boolean);
  return readdirSync(folder)
    .filter((file) => file.endsWith('.jsonl'))
    .map((file) => [file, lines(file).map((line) => JSON.parse(line))]);
}

export async function createViews(spark, script) {
  for (const statement of script.split(';\n').filter((text) => text.trim())) await spark.sql(statement).collect();
}

async function frameOf(spark, { sql, code, setup = [] }) {
  for (const statement of setup) await spark.sql(statement).collect();
  if (sql !== undefined) return spark.sql(sql);
  return new Function('spark', 'F', 'Window', ...VIEWS, `return (${code});`)(
    spark,
    F,
    Window,
    ...VIEWS.map((view) => spark.table(view)),
  );
}

/** Our answer to a case, in the form in which Spark's was recorded. */
export async function answer(spark, testCase) {
  spark.conf.set('spark.sql.session.timeZone', testCase.timeZone ?? 'UTC');
  try {
    const frame = await frameOf(spark, testCase);
    const columns = await frame.dtypes();
    const names = columns.map((_, index) => `c${index}`);
    const texts = names.map((name, index) =>
      columns[index][1] === 'binary' ? F.col(name) : F.col(name).cast('string'),
    );
    const asText = (value) => (value instanceof Uint8Array ? Buffer.from(value).toString('hex').toUpperCase() : value);
    return {
      columns,
      rows: (await frame.toDF(names).select(texts).collect()).map((row) => Object.values(row).map(asText)),
    };
  } catch (error) {
    return { error: error instanceof SparkError ? error.condition : 'NOT_A_SPARK_ERROR', message: error.message };
  }
}

function sameCell(ours, theirs, tolerance) {
  if (ours === theirs || ours === null || theirs === null || tolerance === 0) return ours === theirs;
  if (ours.replace(NUMBER, '#') !== theirs.replace(NUMBER, '#')) return false;
  const [left, right] = [ours, theirs].map((text) => text.match(NUMBER).map(Number));
  return left.every((value, index) => Math.abs(value - right[index]) <= tolerance * Math.abs(right[index]));
}

/** Whether an answer is Spark's, within the tolerances that the reference allows. */
export function agrees(ours, expected) {
  // Some of Spark's errors have no condition, or only a number for one. Any error of ours agrees with those.
  if (/^(UNCLASSIFIED|_LEGACY)/.test(expected.error))
    return ![undefined, 'NOT_A_SPARK_ERROR', 'INTERNAL_ERROR'].includes(ours.error);
  if (expected.error || ours.error) return ours.error?.split('.')[0] === expected.error?.split('.')[0];
  if (JSON.stringify(ours.columns) !== JSON.stringify(expected.columns) || ours.rows.length !== expected.rows.length)
    return false;
  const isSummary = expected.columns[0]?.[0] === 'summary';
  const tolerances = expected.columns.map(([, type]) =>
    /\bfloat\b/.test(type) ? 1e-6 : isSummary || /\bdouble\b/.test(type) ? 1e-9 : 0,
  );
  const sameRow = (row, other) => row.every((cell, index) => sameCell(cell, other[index], tolerances[index]));
  if (expected.ordered) return ours.rows.every((row, index) => sameRow(row, expected.rows[index]));
  const unmatched = [...expected.rows];
  return ours.rows.every((row) => {
    const index = unmatched.findIndex((other) => sameRow(row, other));
    return index >= 0 && unmatched.splice(index, 1);
  });
}
