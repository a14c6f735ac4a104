// Times every built-in function beside Spark. FUNCTIONS=hash,cast narrows it to those names.
import assert from 'node:assert';
import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { functionCalls, summarySql } from './function-calls.js';
import { writeFunctionData } from './function-data.js';
import { VARYING } from './function-examples.js';
import { assertSameRows, best, geometricMean, inTurns, report } from './measure.js';
import { converse } from './peers.js';

/** Spark compiles each query, so its first run is its slowest. */
const ROUNDS = 2;

function chosen(calls) {
  const names = process.env.FUNCTIONS?.split(',');
  const unknown = names?.find((wanted) => !calls.some(({ name }) => name === wanted));
  if (unknown) throw new Error(`No function ${unknown} is timed.`);
  return calls.filter(({ name }) => names?.includes(name) ?? true);
}

export async function measure(folder) {
  const path = join(folder, 'data.parquet');
  await writeFunctionData(path);
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  const data = spark.read.parquet(path);
  data.createOrReplaceTempView('data');
  const calls = chosen(functionCalls(await data.dtypes()));

  const peer = converse('everyday.py', folder);
  const timings = [];
  try {
    await peer.ask('Spark');
    await peer.ask({ views: { data: { path, format: 'parquet', options: {} } }, sql: 'SELECT count(*) FROM data' });
    for (const { name, call, select } of calls) {
      const sql = summarySql(select, await spark.sql(select).dtypes());
      const [ours, theirs] = await inTurns(
        ROUNDS,
        () => best(1, async () => (await spark.sql(sql).collect()).map(Object.values)),
        () => peer.ask({ views: {}, sql }),
      );
      assert(!theirs.error, `Spark fails on ${call}: ${theirs.error}`);
      const compared = ({ result }) => (VARYING[name] ? result.map(([count]) => [count]) : result);
      assertSameRows(compared(ours), compared(theirs), call);
      timings.push({ name, call, ours: ours.seconds, theirs: theirs.seconds });
    }
  } finally {
    await peer.end();
    await spark.stop();
  }

  const [ours, theirs] = ['ours', 'theirs'].map((side) => geometricMean(timings.map((timing) => timing[side])));
  const names = new Set(timings.map(({ name }) => name));
  report(`${timings.length} calls of ${names.size} functions, geometric mean`, ours, 'Spark', theirs, 's');
  const ranked = timings.toSorted((a, b) => b.ours / b.theirs - a.ours / a.theirs);
  // The worst is shown even where it is quicker than Spark.
  for (const timing of ranked.filter((each, rank) => rank === 0 || each.ours > each.theirs))
    report(`\`${timing.call.replaceAll('|', '\\|')}\``, timing.ours, 'Spark', timing.theirs, 's', 1);
}
