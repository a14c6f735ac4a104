// TPC-H and TPC-DS at scale 1, beside the same DuckDB running them in its own SQL.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { SparkSession } from 'typespark';
import { assertSameRows, best, haveSameRows, inTurns, median, report } from './measure.js';
import { converse, duckdbApi, installTpcTools } from './peers.js';

const SUITES = { tpch: 'TPC-H', tpcds: 'TPC-DS' };
/** Spark rounds a decimal quotient to six places or more, where DuckDB gives a double. */
const TOLERANCE = { relative: 1e-6, absolute: 1e-4 };

/** Fills a folder with a suite's tables, and gives its queries. */
export function prepareSuite(suite, folder) {
  const python = installTpcTools();
  if (!existsSync(folder)) {
    mkdirSync(folder);
    execFileSync(join(dirname(python), 'tpcgen-cli'), [suite, 'parquet', '--quiet', '-s', '1', '-o', folder]);
  }
  return JSON.parse(execFileSync(python, [join(import.meta.dirname, 'peers/tpc-queries.py'), suite]));
}

export async function openSuite(folder) {
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  const duck = await (await duckdbApi().DuckDBInstance.create()).connect();
  await duck.run("SET default_null_order = 'NULLS_FIRST_ON_ASC_LAST_ON_DESC'; SET enable_external_file_cache = false");
  for (const file of readdirSync(folder)) {
    const [table, path] = [parse(file).name, join(folder, file)];
    spark.read.parquet(path).createOrReplaceTempView(table);
    await duck.run(`CREATE VIEW ${table} AS FROM read_parquet('${path}')`);
  }
  return { spark, duck };
}

/** Spark quotes a name in backticks. */
export const inSparkSql = (text) => text.replaceAll('"', '`').replace(/;\s*$/, '');

/** DuckDB's own SQL divides decimals as doubles, which can round a half the other way. Real Spark then decides. */
async function answerOfSpark(text, folder) {
  const views = readdirSync(folder).map((file) => [
    parse(file).name,
    { path: join(folder, file), format: 'parquet', options: {} },
  ]);
  const peer = converse('everyday.py', dirname(folder));
  await peer.ask('Spark');
  const { result, error } = await peer.ask({ views: Object.fromEntries(views), sql: inSparkSql(text) });
  await peer.end();
  assert(!error, error);
  return result;
}

async function measureSuite(suite, folder) {
  const queries = prepareSuite(suite, folder);
  const { spark, duck } = await openSuite(folder);
  const timings = [];
  for (const [index, text] of queries.entries()) {
    const name = `${SUITES[suite]} query ${index + 1}`;
    const [ours, ducks] = await inTurns(
      2,
      () => best(1, async () => (await spark.sql(inSparkSql(text)).collect()).map((row) => [...row])),
      () => best(1, async () => (await duck.runAndReadAll(text)).getRowsJS()),
    );
    if (!haveSameRows(ours.result, ducks.result, TOLERANCE)) {
      assertSameRows(ours.result, await answerOfSpark(text, folder), name);
      console.log(`| ${name} | Spark's answer | DuckDB gives another | | |`);
    }
    timings.push({ name, ours: ours.seconds, ducks: ducks.seconds, ratio: ours.seconds / ducks.seconds });
  }
  await spark.stop();
  const total = (side) => timings.reduce((sum, timing) => sum + timing[side], 0);
  report(`${SUITES[suite]}, all ${queries.length}`, total('ours'), 'DuckDB', total('ducks'), 's');
  report(`${SUITES[suite]}, the median ratio`, median(timings.map(({ ratio }) => ratio)), 'DuckDB', 1, 'times', 1.25);
  const [worst, ...others] = timings.sort((left, right) => right.ratio - left.ratio);
  for (const { name, ours, ducks } of [worst, ...others.filter(({ ours }) => ours > 1)])
    report(name, ours, 'DuckDB', ducks, 's', ours > 1 ? 3 : undefined);
}

export async function measure(folder) {
  for (const suite of Object.keys(SUITES)) await measureSuite(suite, join(folder, suite));
}
