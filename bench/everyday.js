// Everyday queries on Parquet, beside Spark and Sail.
import assert from 'node:assert';
import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { piecesIn, writeEverydayData } from './everyday-data.js';
import { assertSameRows, best, geometricMean, haveSameRows, inTurns, report } from './measure.js';
import { converse, installSail } from './peers.js';

const ROUNDS = 3;
const TABLES = ['trips', 'events', 'texts'];

export async function measure(folder) {
  (await writeEverydayData(folder, 'parquet')).closeSync();
  const views = Object.fromEntries(
    TABLES.map((name) => [name, { path: join(folder, `${name}.parquet`), format: 'parquet', options: {} }]),
  );
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  for (const [name, { path }] of Object.entries(views)) spark.read.parquet(path).createOrReplaceTempView(name);
  const peers = { Spark: converse('everyday.py', folder), Sail: converse('everyday.py', folder, installSail()) };
  for (const [name, peer] of Object.entries(peers)) {
    await peer.ask(name);
    await peer.ask({ views, sql: 'SELECT 1' });
  }

  /** Gives our time over Spark's, and over Sail's where it has the same answer. */
  async function compare([name, sql]) {
    const [own, sparks, sails] = await inTurns(
      ROUNDS,
      () => best(1, async () => (await spark.sql(sql).collect()).map((row) => [...row])),
      ...Object.values(peers).map((peer) => () => peer.ask({ views: {}, sql })),
    );
    assert(!sparks.error, sparks.error);
    assertSameRows(own.result, sparks.result, name);
    report(name, own.seconds, 'Spark', sparks.seconds, 's', 1);
    const hasSail = !sails.error && haveSameRows(own.result, sails.result);
    if (hasSail) report(name, own.seconds, 'Sail', sails.seconds, 's');
    else console.log(`| ${name} | | Sail ${sails.error ? 'fails' : 'gives another answer'} | | |`);
    return { Spark: [own.seconds / sparks.seconds], Sail: hasSail ? [own.seconds / sails.seconds] : [] };
  }

  for (const [file, title] of [
    ['queries.sql', 'everyday queries'],
    ['more-queries.sql', 'further queries'],
  ]) {
    const ratios = [];
    for (const piece of piecesIn(file)) ratios.push(await compare(piece));
    for (const [peer, most] of Object.entries({ Spark: 0.3, Sail: 1.2 })) {
      const own = ratios.flatMap((ratio) => ratio[peer]);
      report(`${own.length} ${title}, geometric mean`, geometricMean(own), peer, 1, 'times', most);
    }
  }
  await Promise.all([spark.stop(), ...Object.values(peers).map((peer) => peer.end())]);
}
