import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { assertSameRows, best, inTurns, report } from './measure.js';
import { DATA, converse, duckdbApi } from './peers.js';

const statementsIn = (path) => readFileSync(path, 'utf8').split(';\n').filter(Boolean);
export const QUERIES = statementsIn(join(import.meta.dirname, 'taxi-queries.sql'));
const total = (runs) => runs.reduce((sum, { seconds }) => sum + seconds, 0);

/** Writes the taxi data so many times over, and gives a DuckDB connection in which it is the view `taxi`. */
export async function writeTaxis(path, copies) {
  const duck = await (await duckdbApi().DuckDBInstance.create()).connect();
  const source = `read_parquet('${join(DATA, 'nyctlc/yellow')}/*/*/*.parquet')`;
  await duck.run(
    `COPY (SELECT t.* EXCLUDE (puYear) FROM range(${copies}), ${source} t) TO '${path}' (FORMAT parquet, PARTITION_BY puMonth)`,
  );
  await duck.run(`CREATE VIEW taxi AS FROM read_parquet('${path}/*/*.parquet')`);
  return duck;
}

export async function measure(folder) {
  const path = join(folder, 'taxi');
  const duck = await writeTaxis(path, 100);
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  spark.read.parquet(path).createOrReplaceTempView('taxi');
  const peer = converse('spark.py', folder);
  await peer.ask({ work: 'queries', path });
  const [ours, ducks, sparks] = [[], [], []];
  for (const [index, text] of statementsIn(join(import.meta.dirname, 'taxi-queries.duckdb.sql')).entries()) {
    [ours[index], ducks[index], sparks[index]] = await inTurns(
      3,
      () => best(1, async () => (await spark.sql(QUERIES[index]).collect()).map(Object.values)),
      () => best(1, async () => (await duck.runAndReadAll(text)).getRowsJS()),
      () => peer.ask(QUERIES[index]),
    );
  }
  await peer.end();
  ours.forEach(({ result }, index) => assertSameRows(result, ducks[index].result, `query ${index + 1} on DuckDB`));
  report('the seven taxi queries', total(ours), 'DuckDB', total(ducks), 's', 1.25);
  ours.forEach(({ result }, index) => assertSameRows(result, sparks[index].result, `query ${index + 1} on Spark`));
  report('the seven taxi queries', total(ours), 'Spark', total(sparks), 's');

  const million = 'SELECT * FROM taxi LIMIT 1000000';
  const theirs = await best(2, async () => (await duck.runAndReadAll(million)).getRowObjectsJS().length);
  for (const [name, lengthOf] of [
    ['collect', (rows) => rows.length],
    ['toDanfo', (frame) => frame.shape[0]],
  ]) {
    const { seconds, result } = await best(2, async () => lengthOf(await spark.sql(million)[name]()));
    assert.equal(result, theirs.result);
    report(`${name} of a million rows`, seconds, 'getRowObjectsJS', theirs.seconds, 's', 1);
  }
  await spark.stop();
}
