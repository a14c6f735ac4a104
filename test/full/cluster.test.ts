import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join, relative } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import * as ml from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { SparkSession } from '../../spark/index.js';
import { train } from '../support/automl.js';
import { folderWith } from '../support/files.js';
import { startKernel } from '../support/kernel.js';
import { checkMlCase, expectNear, parseCases } from '../support/ml-cases.js';
import { runNotebook } from '../support/notebooks.js';
import { REAL_DATA, SHARED, describeWithShared, readReference } from '../support/shared.js';
import { agrees, answer, createViews, readCases } from '../support/spark-cases.js';
import { freePort, startSparkServer } from '../support/spark-server.js';
import { useSpark, valuesOf, withNotices } from '../support/spark.js';
import { startTlsProxy } from '../support/tls-proxy.js';

/** With ALL_CLUSTER_CASES set, every reference case runs. Otherwise one in `step` does. */
const sampled = (cases, step) => cases.filter((_, index) => process.env.ALL_CLUSTER_CASES || index % step === 0);
/** Spark Connect refuses this self-join, from PySpark too. */
const AMBIGUOUS = 'joins-6443f7';

const embedded = useSpark();
const token = randomUUID();
let server, url, spark;
const sessionOn = (remote) =>
  SparkSession.builder
    .remote(remote)
    .config({ 'spark.sql.session.timeZone': 'UTC', 'typespark.cluster.scratch': folderWith() })
    .create();

beforeAll(async () => {
  server = await startSparkServer({ settings: { 'spark.connect.authenticate.token': token } });
  spark = sessionOn((url = `${server.url}/;token=${token}`));
});
afterAll(async () => {
  await spark.stop();
  await server.kill();
});

const RICH = `SELECT 1Y AS a, 9007199254740993L AS b, -1.25 AS c, 12345678901234567890.5 AS d, double('NaN') AS e, 'é\\t"\\\\N\\n😀' AS f, X'00FF' AS g,
  DATE'1969-01-02' AS h, TIMESTAMP'1960-01-02 03:04:05.678' AS i, TIMESTAMP_NTZ'2020-01-02 03:04:05' AS j, INTERVAL 3 DAYS AS k,
  INTERVAL 14 MONTHS AS l, array(named_struct('At', DATE'2020-01-01', 'm', map('k', 1.5F)), NULL) AS \`m.n\`, CAST(NULL AS INT) AS o`;

describe('data', () => {
  it('keeps every type on its way down, up, and through JavaScript', async () => {
    const local = embedded.sql(RICH).withColumn('v', ml.array_to_vector(F.array(F.lit(1.5))));
    const [rows, schema] = [await local.collect(), await local.schema()];
    expect(await spark.sql(RICH).collect()).toEqual(await embedded.sql(RICH).collect());
    const uploaded = spark.createDataFrame(rows, schema);
    expect(await uploaded.where(F.udf((value) => value > 0, 'boolean')('a')).collect()).toEqual(rows);
    expect(
      await uploaded.rdd
        .map((row) => row)
        .toDF(schema)
        .collect(),
    ).toEqual(rows);
  });

  it('uploads many rows in chunks', async () => {
    const frame = spark.createDataFrame(
      Array.from({ length: 50_000 }, (_, n) => [n, `row ${n}`]),
      'n int, s string',
    );
    expect(await valuesOf(frame.selectExpr('sum(n)', 'count(DISTINCT s)'))).toEqual([[1_249_975_000, 50_000]]);
  });

  it('gives each frame the view that it was made with', async () => {
    spark.range(2).createOrReplaceTempView('t');
    const first = spark.sql('SELECT id + 10 AS id FROM t');
    first.createOrReplaceTempView('t');
    expect((await valuesOf(first.union(spark.sql('SELECT id * 2 FROM t')))).flat()).toEqual([10, 11, 20, 22]);
    spark.catalog.dropTempView('t');
    await expect(spark.table('t').count()).rejects.toMatchObject({
      name: 'SparkError',
      condition: 'TABLE_OR_VIEW_NOT_FOUND',
    });
  });

  it("uses the server's databases and tables", async () => {
    spark.sql('CREATE DATABASE IF NOT EXISTS shop');
    await spark.range(2).write.mode('overwrite').saveAsTable('shop.sales');
    await spark.sql('WITH more AS (SELECT 5L) INSERT INTO shop.sales TABLE more').collect();
    expect((await spark.catalog.listTables('shop')).map(({ name }) => name)).toEqual(['sales']);
    expect([await spark.table('shop.sales').cache().count(), await spark.catalog.databaseExists('shop')]).toEqual([
      3,
      true,
    ]);
  });

  it("reads and writes the server's own formats, and lists a frame's files", async () => {
    const path = join(folderWith(), 'orc');
    await spark.range(3).coalesce(1).write.orc(path);
    expect(await spark.read.orc(path).count()).toBe(3);
    expect(await spark.read.orc(path).inputFiles()).toEqual([expect.stringMatching(/^file:.*\.orc$/)]);
    await spark.range(3).write.format('noop').mode('overwrite').save();
    await expect(spark.read.jdbc('jdbc:nothing:', 'numbers').count()).rejects.toThrow(/No suitable driver/);
  });

  it('sends detected CSV options, and uploads what Spark cannot see or read', async () => {
    const folder = folderWith({ 'plain.csv': 'a;b\n"x ""y""";1\n', 'commas.csv': 'a;b\nx;1,5\n' });
    const read = (path) => withNotices(() => valuesOf(spark.read.csv(path, { header: true, inferSchema: true })));
    const told = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);
    expect(await read(join(folder, 'plain.csv'))).toEqual({
      result: [['x "y"', 1]],
      notices: told(/detected options.*sep/),
    });
    expect(await read(join(folder, 'commas.csv'))).toEqual({
      result: [['x', 1.5]],
      notices: told(/Uploading.*decimal commas/),
    });
    const beside = `test/../${relative('.', join(folder, 'plain.csv'))}`;
    expect((await read(beside)).result).toEqual([['x "y"', 1]]);
    spark.conf.set('typespark.cluster.upload.limit', '1');
    await expect(read(join(folder, 'commas.csv'))).rejects.toThrow(/decimal commas.*too large to upload/);
    spark.conf.unset('typespark.cluster.upload.limit');
  });

  it('uploads a file on a Windows drive, and says that the cluster cannot write there', async ({ onTestFinished }) => {
    // On other systems the drive is a folder of that name.
    const before = process.cwd();
    process.chdir(folderWith({ 'C:/data/x.csv': 'a\n1\n' }));
    onTestFinished(() => process.chdir(before));
    for (const path of ['C:/data/x.csv', 'C:/data/*.csv', 'file:///C:/data/*.csv']) {
      expect(await withNotices(() => valuesOf(spark.read.csv(path, { header: true })))).toEqual({
        result: [['1']],
        notices: [expect.stringMatching(/Uploading.*only this machine has it/)],
      });
    }
    await expect(spark.range(1).write.csv('C:/data/out')).rejects.toThrow(/The cluster has no drive C:/);
  });

  it("gives an error's root cause", async () => {
    const path = join(folderWith({ 'bad.csv': '1\nseven\n' }), 'bad.csv');
    await expect(spark.read.schema('n int').option('mode', 'FAILFAST').csv(path).collect()).rejects.toThrow(
      /reading file.*bad\.csv.*Caused by NumberFormatException: For input string: "seven"/s,
    );
  });

  it.for(['zstd', 'lz4'])('reads results that are compressed with %s', async (codec, { onTestFinished }) => {
    const session = sessionOn(url);
    onTestFinished(() => session.stop());
    session.conf.set('spark.sql.execution.arrow.compression.codec', codec);
    const many = "SELECT id, repeat('ab', id % 9) AS s, IF(id % 3 = 0, NULL, id / 2) AS half FROM range(3000)";
    for (const query of [RICH, many])
      expect(await session.sql(query).collect()).toEqual(await embedded.sql(query).collect());
  });

  it('writes a workbook on this machine, and uploads its rows', async () => {
    const path = join(folderWith(), 'book.xlsx');
    const frame = spark.sql(
      "SELECT id, concat('00', id) AS code, DATE'2024-02-29' AS day, 1.50 AS price FROM range(3)",
    );
    await frame.write.excel(path);
    await expect(frame.write.format('excel').save(path)).rejects.toMatchObject({ condition: 'PATH_ALREADY_EXISTS' });
    await expect(frame.select('id', 'id').write.excel(path, 'overwrite')).rejects.toThrow(/Two columns/);
    const { result, notices } = await withNotices(() =>
      spark.read.format('com.crealytics.spark.excel').option('header', true).load(path).orderBy('id').collect(),
    );
    expect(result).toEqual(await frame.collect());
    expect(notices).toEqual([expect.stringMatching(/Uploading.*book.xlsx.*no such source/)]);
  });
});

describe('JavaScript', () => {
  const add = (left, right) => left + right;

  it('runs UDFs on the executors, nested, registered and beside *', async () => {
    const [offset, frame] = [10, spark.range(2)];
    const shift = F.udf(function shift(n) {
      return n + offset;
    }, 'bigint');
    const shifted = frame.select('*', shift(shift(frame.col('id')))).where(frame.col('id').gt(0));
    expect([await shifted.columns(), await valuesOf(shifted)]).toEqual([['id', 'shift(shift(id))'], [[1, 21]]]);
    spark.udf.register('pid', () => (console.log('not a row'), process.pid), 'int');
    frame.createOrReplaceTempView('two');
    expect(await spark.sql('SELECT pid() AS pid FROM two LIMIT 1').first()).toEqual({
      pid: expect.toSatisfy((pid) => pid > 0 && pid !== process.pid),
    });
  });

  it('brings back a throw with its message, even where the row would be filtered out', async () => {
    const failing = F.udf((n) => {
      throw new RangeError(`no ${n}`);
    }, 'int');
    await expect(spark.range(1).where(failing('id').gt(0)).count()).rejects.toThrow(/RangeError: no 0/);
  });

  it('runs RDD statistics, samples and zip, and parses an RDD of text', async () => {
    const numbers = spark.sparkContext.parallelize([1, 2, 3, 4, 10], 2);
    expect([await numbers.variance(), await numbers.histogram([0, 2, 4])]).toEqual([
      10,
      [
        [0, 2, 4],
        [1, 3],
      ],
    ]);
    expect(
      await numbers
        .zip(numbers.map(String))
        .mapValues(Number)
        .subtract(numbers.keyBy((n) => n))
        .count(),
    ).toBe(0);
    expect((await numbers.takeSample(false, 9)).toSorted((a, b) => a - b)).toEqual([1, 2, 3, 4, 10]);
    expect(
      await numbers
        .keyBy((n) => n % 2)
        .sampleByKey(false, { 0: 0, 1: 1 })
        .values()
        .collect(),
    ).toEqual([1, 3]);
    expect(await valuesOf(spark.read.json(numbers.map((n) => `{"n":${n}}`)).selectExpr('sum(n)'))).toEqual([[20]]);
  });

  it('runs RDD steps, shuffles and reductions', async () => {
    const words = spark.sparkContext.parallelize(['to be or', 'not to be'], 2).flatMap((line) => line.split(' '));
    const counts = words.map((word) => [word, 1]).reduceByKey(add);
    const joined = counts.join(
      spark.sparkContext.parallelize([
        ['to', 'x'],
        ['or', 'y'],
      ]),
    );
    expect(await joined.sortByKey().collect()).toEqual([
      ['or', [1, 'y']],
      ['to', [2, 'x']],
    ]);
    expect(await words.mapPartitions((all) => [[...all].length]).collect()).toEqual([3, 3]);
    expect([await words.distinct().count(), await words.top(1), await counts.values().reduce(add)]).toEqual([
      4,
      ['to'],
      6,
    ]);
  });
});

describe('ML', () => {
  it('tunes a pipeline, saves it, and applies a model on either engine', async () => {
    const query = 'SELECT double(id) AS x, double(2 * id + id % 2) AS label FROM range(40)';
    const regression = new ml.LinearRegression();
    const estimator = new ml.Pipeline({
      stages: [new ml.VectorAssembler({ inputCols: ['x'], outputCol: 'features' }), regression],
    });
    const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(regression.regParam, [100, 0]).build();
    const fetch = vi.spyOn((await spark.runtime.cluster()).ml, 'fetch');
    const { bestModel } = await new ml.TrainValidationSplit({
      estimator,
      estimatorParamMaps,
      evaluator: new ml.RegressionEvaluator(),
    }).fit(spark.sql(query));
    const summarized = new Set(fetch.mock.calls.map(([id]) => id));
    fetch.mockRestore();
    expect(summarized.size).toBe(1);
    const path = join(folderWith(), 'model');
    await bestModel.write().session(spark).save(path);
    const predictions = async (model, session) =>
      (await valuesOf(model.transform(session.sql(query)).select('prediction'))).flat();
    const local = await estimator.fit(embedded.sql(query));
    const expected = (await predictions(local, embedded)).map((value) => expect.closeTo(value, 6));
    expect(bestModel.stages[1].summary.r2).toBeCloseTo(local.stages[1].summary.r2, 9);
    expect(await predictions(await ml.PipelineModel.read().session(spark).load(path), spark)).toEqual(expected);
    expect(await predictions(bestModel, embedded)).toEqual(expected);
  });

  it('refuses a local-only computation by name', async () => {
    const frame = spark.createDataFrame([{ v: ml.Vectors.dense(1, 2) }]);
    await expect(frame.select(ml.Summarizer.mean(F.col('v'))).collect()).rejects.toThrow(/On a cluster.*Summarizer/);
  });
});

describeWithShared("the embedded engine's own suite", () => {
  beforeAll(async () => {
    await createViews(spark, readReference('tables.sql'));
    spark.read.parquet(join(REAL_DATA, 'nyctlc/yellow')).createOrReplaceTempView('taxi');
  });
  const casesOf = (folder) => readCases(join(SHARED, 'reference', folder)).flatMap(([, cases]) => cases);

  it.each([...casesOf('frames'), ...sampled(casesOf('sql'), 20)])('answers $id', async (testCase) => {
    const ours = await answer(spark, testCase);
    const expected = testCase.id === AMBIGUOUS ? { error: 'AMBIGUOUS_COLUMN_REFERENCE' } : testCase;
    expect(agrees(ours, expected), `${JSON.stringify(ours)} should be ${JSON.stringify(expected)}`).toBe(true);
  });

  it.each(sampled(parseCases(readReference('ml.jsonl')), 6))('matches $id', (reference) =>
    checkMlCase(spark, reference),
  );

  it('prepares the taxi trips as the tutorial does', async () => {
    const { featureDtypes, featureRows, tripTimeSum } = JSON.parse(readReference('tutorials.json')).taxi;
    const trips = spark
      .table('taxi')
      .filter('tpepPickupDateTime > "2015-01-01 00:00:00" and tpepPickupDateTime < "2015-12-31 00:00:00"')
      .sample({ fraction: 1, seed: 1234 });
    const prepared = trips
      .select(
        featureDtypes.slice(0, 10).map(([name]) => name),
        F.column('puMonth').alias('month_num'),
        F.date_format('tpepPickupDateTime', 'HH').alias('hour_of_day'),
        F.date_format('tpepPickupDateTime', 'EEEE').alias('day_of_week'),
        F.dayofmonth('tpepPickupDateTime').alias('day_of_month'),
        F.unix_timestamp('tpepDropoffDateTime').minus(F.unix_timestamp('tpepPickupDateTime')).alias('trip_time'),
      )
      .filter(
        'passengerCount BETWEEN 1 AND 7 AND fareAmount BETWEEN 1 AND 250 AND tipAmount >= 0 AND tipAmount < fareAmount',
      )
      .filter('tripDistance > 0 AND tripDistance <= 200')
      .filter(trips.col('rateCodeId').leq(5).and(trips.col('paymentType').isin('1', '2')));
    expect([await prepared.dtypes(), await valuesOf(prepared.selectExpr('count(*)', 'sum(trip_time)'))]).toEqual([
      featureDtypes,
      [[featureRows, tripTimeSum]],
    ]);
  });

  it('runs the food and HVAC tutorials unchanged, with the reference answers', async () => {
    const { food, hvac } = JSON.parse(readReference('tutorials.json'));
    const notebook = await startKernel({ env: { SPARK_REMOTE: url, TYPESPARK_STORAGE_ROOT: REAL_DATA } });
    const printed = async (code) => JSON.parse((await notebook.run(`console.log(JSON.stringify(${code}))`)).stdout);
    try {
      await notebook.run(`spark.conf.set('typespark.cluster.scratch', ${JSON.stringify(folderWith())})`);
      await runNotebook(notebook, 'food-inspections');
      const counts = await printed(
        "await predictionsDf.groupBy('prediction', F.expr(\"results <> 'Fail'\").alias('passed')).count().orderBy('prediction', 'passed').collect()",
      );
      expect(counts.map(({ count }) => count)).toEqual(
        ['FailWasFail', 'FailWasPass', 'PassWasFail', 'PassWasPass'].map((name) => food.maxIter10[`predicted${name}`]),
      );
      await runNotebook(notebook, 'hvac');
      expectNear(
        await printed('(await model.transform(test).collect()).map((row) => row.probability)'),
        hvac.predictions.map(({ probability }) => probability),
        1e-6,
      );
    } finally {
      await notebook.shutDown();
    }
  });
});

it('AutoML fetches up to maxRows of a frame, and says when it samples', async () => {
  const trainingData = spark.range(5000).selectExpr('id % 7 AS a', 'id % 11 AS b', 'id % 7 + id % 11 AS price');
  const { result, notices } = await withNotices(() => train({ trainingData, maxRows: 500 }));
  expect(notices).toEqual([expect.stringMatching(/sample of \d{3} rows out of 5,000, fetched from the cluster/)]);
  const { fittedModel } = await result.getOutput();
  expect(await fittedModel.predict(spark.sql('SELECT 2 AS a, 3 AS b'))).toEqual([expect.closeTo(5, 1)]);
  await expect(fittedModel.predict(spark.range(1_000_001))).rejects.toThrow('at most 1,000,000 rows');
});

it('goes through TLS with a private authority, and releases the session when the kernel shuts down', async () => {
  const proxy = await startTlsProxy(server.port);
  const remote = `${proxy.url};token=${token}`;
  const doubter = sessionOn(remote);
  await expect(doubter.range(1).count()).rejects.toThrow(/self-signed certificate.*NODE_EXTRA_CA_CERTS/);
  await doubter.stop();
  const notebook = await startKernel({
    env: { SPARK_REMOTE: remote, NODE_EXTRA_CA_CERTS: proxy.certificate, GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined },
  });
  try {
    expect(await notebook.value('spark.range(3).count()')).toBe('3');
    expect(proxy.methods).not.toContain('ReleaseSession');
  } finally {
    await notebook.shutDown();
    proxy.close();
  }
  expect(proxy.methods).toContain('ReleaseSession');
});

it("types a frame's columns from what the server has told", async () => {
  const names = async (frame) => (await spark.runtime.peekSchema(frame.plan))?.schema.fields.map(({ name }) => name);
  await spark.sql(`CREATE TABLE peeked USING parquet LOCATION '${folderWith()}' AS SELECT 1 AS n`).collect();
  const stored = spark.table('peeked');
  const derived = stored.withColumn('twice', F.expr('2 * n'));
  expect(await names(derived)).toBeUndefined();
  await stored.take(1);
  expect(await names(derived)).toEqual(['n', 'twice']);
  await spark.sql('DROP TABLE peeked').collect();
});

describe('faults', () => {
  it('says what to check when nothing listens, or the token is wrong, and never shows the token', async () => {
    for (const [remote, message] of [
      [`sc://127.0.0.1:${await freePort()}`, /No Spark Connect server answers.*Check/],
      [server.url, /refused the token/],
    ]) {
      const session = sessionOn(`${remote}/;token=hush`);
      const error = await session
        .range(1)
        .count()
        .catch((thrown) => thrown);
      await session.stop();
      expect(error.message).toMatch(message);
      expect(inspect(error, { depth: null })).not.toContain('hush');
    }
  });

  it('loses and repeats no row when the connection is cut in mid-result', async () => {
    let cuts = 0;
    const proxy = createServer((client) => {
      const upstream = connect(server.port, '127.0.0.1');
      client.pipe(upstream).pipe(client);
      upstream.on('data', () => upstream.bytesRead > 6e6 && !client.destroyed && ++cuts && client.destroy());
      for (const [side, other] of [
        [client, upstream],
        [upstream, client],
      ])
        side.on('error', () => undefined).on('close', () => other.destroy());
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const session = sessionOn(`sc://127.0.0.1:${proxy.address().port}/;token=${token}`);
    let next = 0;
    for await (const { id } of session.range(2_000_000).toLocalIterator())
      if (id === next) next++;
      else break;
    await session.stop();
    proxy.close();
    expect([next, cuts > 0]).toEqual([2_000_000, true]);
  });

  it('ends the job on Stop, survives a killed server, and reconnects', async () => {
    const notebook = await startKernel();
    const configure = (remote) =>
      notebook.run(`%%configure -f\n${JSON.stringify({ conf: { 'spark.remote': remote } })}`);
    try {
      const info = JSON.stringify((await configure(url)).outputs);
      expect(info).toMatch(new RegExp(`cluster, Spark ${server.version}.*session \\w{8}-`));
      expect(info).not.toContain(token);
      const running = notebook.attempt(
        "const kept = 7;\nawait spark.range(1e13).selectExpr('sum(hash(id))').collect()",
      );
      await vi.waitFor(async () => expect(await server.runningJobs()).toHaveLength(1), {
        timeout: 60_000,
        interval: 250,
      });
      await notebook.control('interrupt_request');
      expect((await running).reply.status).toBe('error');
      await vi.waitFor(async () => expect(await server.runningJobs()).toEqual([]), { timeout: 60_000, interval: 250 });
      await server.kill();
      const shown = [];
      notebook.kernel.iopubMessage.connect((_, { content }) => shown.push(content.data?.['text/plain']));
      const waiting = notebook.attempt('await spark.range(1).count()');
      const bar = expect.stringMatching(/Waiting up to ten minutes for Spark at .*ECONNREFUSED/);
      await vi.waitFor(() => expect(shown).toContainEqual(bar), { timeout: 60_000, interval: 250 });
      await notebook.control('interrupt_request');
      expect((await waiting).reply.status).toBe('error');
      expect((await notebook.run('kept')).text).toBe('7');
      const outlived = notebook.fail('await spark.range(1).count()');
      server = await startSparkServer({ master: 'local[1]', port: server.port });
      expect(await outlived).toMatch(/has restarted.*%%configure -f/s);
      await configure(server.url);
      expect((await notebook.run('spark.range(3).count()')).text).toBe('3');
    } finally {
      await notebook.shutDown();
    }
  });
});
