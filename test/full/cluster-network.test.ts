// One server serves two subjects, so that the tutorial runs while the outage lasts: Spark 4.0, and a poor network.
import { randomBytes } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { alsoStoppedBy } from '../../display/stop-signal.js';
import * as ml from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { SparkSession } from '../../spark/index.js';
import { folderWith } from '../support/files.js';
import { startKernel } from '../support/kernel.js';
import { exampleFrame } from '../support/ml-examples.js';
import { runNotebook } from '../support/notebooks.js';
import { oldestSparkHome } from '../support/oldest-spark.js';
import { protocolDifferences } from '../support/protocol.js';
import { REAL_DATA, describeWithShared, readReference } from '../support/shared.js';
import { sparkHome, startSparkServer } from '../support/spark-server.js';
import { useSpark, valuesOf } from '../support/spark.js';
import { startTcpProxy } from '../support/tcp-proxy.js';

const PATIENTLY = { timeout: 120_000, interval: 100 };
const QUICK_PINGS = ';grpc_keepalive_time_ms=500;grpc_keepalive_timeout_ms=2000';

const embedded = useSpark();
let server, spark;
beforeAll(async () => {
  const home = process.env.CLUSTER_SPARK_HOME ? sparkHome() : oldestSparkHome();
  server = await startSparkServer({ home, master: 'local[4]' });
  spark = SparkSession.builder.remote(server.url).config('typespark.cluster.scratch', folderWith()).create();
});
afterAll(async () => {
  await spark.stop();
  await server.kill();
});

/** A session that has reached the server, through a proxy of its own. */
async function behindProxy(onTestFinished, parameters = '') {
  const proxy = await startTcpProxy(server.port);
  const session = SparkSession.builder.remote(proxy.url + parameters).create();
  onTestFinished(() => session.stop().then(proxy.close));
  await session.range(1).count();
  const { sessionId } = await (await session.runtime.cluster()).describe();
  return { proxy, session, sessionId };
}

/** Calls `act` once, for the first bytes that `isDue` picks. The result says whether that has happened. */
function onFirst(proxy, hook, isDue, act) {
  const state = { hasHappened: false };
  proxy[hook] = (bytes) => {
    if (!isDue(bytes)) return;
    proxy[hook] = undefined;
    state.hasHappened = true;
    act();
  };
  return state;
}

function afterBytes(count) {
  let seen = 0;
  return (bytes) => (seen += bytes.length) > count;
}

it.concurrent('loses and repeats no row over an outage of a minute', async ({ onTestFinished }) => {
  const { proxy, session } = await behindProxy(onTestFinished, ';grpc_keepalive_time_ms=10000');
  let isOver = false;
  // The connection is reset. New ones then hang for half of the time, and are refused for the rest.
  onFirst(proxy, 'onResponse', afterBytes(3e6), async () => {
    proxy.state = 'silent';
    proxy.cut();
    await delay(30_000);
    proxy.state = 'refusing';
    await delay(30_000);
    proxy.state = 'up';
    isOver = true;
  });
  let next = 0;
  for await (const { id } of session.range(1_000_000).toLocalIterator()) {
    if (id !== next) break;
    next++;
  }
  expect([next, isOver]).toEqual([1_000_000, true]);
});

it.concurrent('does not wait out an address that has never answered', async ({ onTestFinished }) => {
  const proxy = Object.assign(await startTcpProxy(server.port), { state: 'silent' });
  const session = SparkSession.builder.remote(proxy.url).create();
  onTestFinished(() => session.stop().then(proxy.close));
  await expect(session.range(1).count()).rejects.toThrow(/No Spark Connect server answers.*\(no answer\)/);
});

describe.concurrent('meanwhile', () => {
  describeWithShared('the food tutorial', () => {
    it.sequential('runs unchanged on uploaded files, with the reference answers', async () => {
      const { food } = JSON.parse(readReference('tutorials.json'));
      // The server has another working folder, so it does not find these files.
      const env = { SPARK_REMOTE: server.url, TYPESPARK_STORAGE_ROOT: basename(REAL_DATA) };
      const notebook = await startKernel({ cwd: dirname(REAL_DATA), env });
      try {
        await notebook.run(`spark.conf.set('typespark.cluster.scratch', ${JSON.stringify(folderWith())})`);
        const cells = await runNotebook(notebook, 'food-inspections');
        expect(JSON.stringify(cells.map(({ outputs }) => outputs))).toMatch(/Uploading .*Food_Inspections1/);
        const { stdout } = await notebook.run(
          "console.log(JSON.stringify(await predictionsDf.groupBy('prediction', F.expr(\"results <> 'Fail'\").alias('passed')).count().orderBy('prediction', 'passed').collect()))",
        );
        expect(JSON.parse(stdout).map(({ count }) => count)).toEqual(
          ['FailWasFail', 'FailWasPass', 'PassWasFail', 'PassWasPass'].map(
            (name) => food.maxIter10[`predicted${name}`],
          ),
        );
      } finally {
        await notebook.shutDown();
      }
    });
  });

  describe.sequential('the oldest Spark', () => {
    it.skipIf(process.env.CLUSTER_SPARK_HOME)('has all of our protocol but what 4.1 added', async () => {
      expect(protocolDifferences(oldestSparkHome())).toMatchObject({
        lacking: [
          'DataType.geography',
          'DataType.geometry',
          'DataType.time',
          'Relation.chunkedCachedLocalRelation',
          'SubqueryExpression.inSubqueryValues',
        ],
        differing: [],
      });
      const ids = spark.range(3);
      await expect(ids.where(F.col('id').isin(ids)).count()).rejects.toThrow(/isin with a DataFrame before Spark 4\.1/);
    });

    it('keeps the values of a rollup key that has an alias', async () => {
      const totals = spark.range(4).rollup(F.expr('id % 2').alias('odd')).count();
      expect(await totals.orderBy('odd').collect()).toEqual([
        { odd: null, count: 4 },
        { odd: 0, count: 2 },
        { odd: 1, count: 2 },
      ]);
    });

    it.each([
      ['RandomForestClassifier', { numTrees: 2, pruneTree: false }],
      ['KMeans', {}],
    ])('applies a model of %s that was fitted here', async (name, params) => {
      const model = await new ml[name](params).fit(exampleFrame(embedded));
      const predictions = (session) => valuesOf(model.transform(exampleFrame(session)).select('prediction'));
      expect(await predictions(spark)).toEqual(await predictions(embedded));
    });

    it.each([30_000, 520_000])('takes an upload of %i rows, in order', async (length) => {
      const frame = spark.createDataFrame(
        Array.from({ length }, (_, n) => [n]),
        'n int',
      );
      expect((await frame.collect()).filter(({ n }, index) => n === index)).toHaveLength(length);
    });
  });

  describe.sequential('a poor network', () => {
    it('lets an upload finish that is cut on its way, or whose answer is lost', async ({ onTestFinished }) => {
      const { proxy, session } = await behindProxy(onTestFinished);
      const rows = Array.from({ length: 3000 }, (_, n) => [n, randomBytes(500).toString('hex')]);
      const upload = onFirst(proxy, 'onRequest', afterBytes(1.5e6), proxy.cut);
      const answer = onFirst(proxy, 'onResponse', (bytes) => upload.hasHappened && bytes.includes('cache/'), proxy.cut);
      const frame = session.createDataFrame(rows, 'n int, s string');
      expect(await valuesOf(frame)).toEqual(rows);
      const script = onFirst(proxy, 'onResponse', (bytes) => bytes.includes('files/'), proxy.cut);
      expect(await valuesOf(session.range(1).select(F.udf((n) => n + 7, 'int')('id')))).toEqual([[7]]);
      expect([upload, answer, script].map(({ hasHappened }) => hasHappened)).toEqual([true, true, true]);
    });

    it.for(['request', 'answer'])('never doubles an append whose %s is lost', async (lost, { onTestFinished }) => {
      const { proxy, session, sessionId } = await behindProxy(onTestFinished);
      const path = join(folderWith(), 'appended');
      let isSent = false;
      const request = onFirst(
        proxy,
        'onRequest',
        (bytes) => bytes.includes(path),
        lost === 'request' ? proxy.cut : () => (isSent = true),
      );
      const answer = onFirst(proxy, 'onResponse', (bytes) => isSent && bytes.includes(sessionId), proxy.cut);
      await session.range(5).write.mode('append').parquet(path);
      expect([request.hasHappened, answer.hasHappened]).toEqual([true, lost === 'answer']);
      expect(await session.read.parquet(path).count()).toBe(5);
    });

    it('has a silent drop found by a ping', async ({ onTestFinished }) => {
      const { proxy, session } = await behindProxy(onTestFinished, QUICK_PINGS);
      const drop = onFirst(proxy, 'onRequest', (bytes) => bytes.includes('dropped'), proxy.drop);
      expect(await valuesOf(session.sql("SELECT 'dropped'"))).toEqual([['dropped']]);
      expect(drop.hasHappened).toBe(true);
    });

    it('cannot drop an idle connection unseen, as that is closed', async ({ onTestFinished }) => {
      const { proxy, session } = await behindProxy(onTestFinished, QUICK_PINGS);
      await vi.waitFor(() => expect(proxy.closedCount).toBe(proxy.connectionCount), PATIENTLY);
      expect(await session.range(2).count()).toBe(2);
    });

    it('goes on when the server hangs up because of too many pings', async ({ onTestFinished }) => {
      const { proxy, session } = await behindProxy(onTestFinished, ';grpc_keepalive_time_ms=50');
      const slow = session.sql("SELECT reflect('java.lang.Thread', 'sleep', 2500L) AS slept");
      const before = proxy.connectionCount;
      do expect(await slow.collect()).toEqual([{ slept: 'null' }]);
      while (proxy.connectionCount === before);
    });

    it('has a job that was stopped in an outage ended once it is over', async ({ onTestFinished }) => {
      const { proxy, session, sessionId } = await behindProxy(onTestFinished);
      const stop = new AbortController();
      const endless = async () =>
        (await server.runningJobs()).filter(({ jobTags }) => jobTags.join().includes(sessionId));
      const sleeping = session.range(1).selectExpr("reflect('java.lang.Thread', 'sleep', 1000000L + id)");
      const running = alsoStoppedBy(stop.signal, () => sleeping.collect());
      await vi.waitFor(async () => expect(await endless()).toHaveLength(1), PATIENTLY);
      proxy.state = 'refusing';
      proxy.cut();
      stop.abort();
      await expect(running).rejects.toMatchObject({ condition: 'OPERATION_CANCELED' });
      proxy.state = 'up';
      await vi.waitFor(async () => expect(await endless()).toEqual([]), PATIENTLY);
    });
  });
});
