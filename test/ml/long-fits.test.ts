import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import { SparkSession } from '../../spark/index.js';
import { useKernel } from '../support/kernel.js';
import { PROJECT } from '../support/shared.js';

const ROWS = `
  SELECT *, CAST(a + b > c + d AS DOUBLE) AS label, CAST(id % 500 AS INT) AS user, CAST(id % 61 AS INT) AS item, a AS rating
  FROM (SELECT id, id * 37 % 101 / 7 AS a, id * id % 53 / 9 AS b, id * 11 % 13 / 3 AS c, id * id % 997 / 99 AS d FROM range(40000))`;
const ASSEMBLER = { inputCols: ['a', 'b', 'c', 'd'], outputCol: 'features' };
const FRAME = `new ml.VectorAssembler(${JSON.stringify(ASSEMBLER)}).transform(spark.sql(${JSON.stringify(ROWS)}))`;

describe('on threads', () => {
  const sessions = [1, 3].map((threads) => SparkSession.builder.master(`local[${threads}]`).create());
  afterAll(() => Promise.all(sessions.map((session) => session.stop())));

  it.each([
    ['LogisticRegression', { maxIter: 4 }],
    ['DecisionTreeRegressor', { labelCol: 'b' }],
    ['RandomForestClassifier', { numTrees: 4 }],
    ['GBTClassifier', { maxIter: 5, subsamplingRate: 0.9 }],
    ['KMeans', { k: 6, maxIter: 3 }],
    ['LDA', { k: 2, maxIter: 2, subsamplingRate: 0.02 }],
    ['ALS', { maxIter: 2 }],
  ])('%s learns the same model, to the last bit, on one and on three', async (name, params) => {
    const learned = [];
    for (const session of sessions) {
      const model = await new ml[name](params).fit(new ml.VectorAssembler(ASSEMBLER).transform(session.sql(ROWS)));
      learned.push(
        Object.entries(model.savedContents().tables).flatMap(([folder, { rows }]) =>
          folder === 'treesMetadata' ? [] : rows,
        ),
      );
    }
    expect(learned[1]).toEqual(learned[0]);
  });

  it('lets a script end by itself', async () => {
    const script = `
      import { SparkSession } from 'typespark';
      import * as ml from 'typespark/ml';
      const spark = SparkSession.builder.getOrCreate();
      console.log((await new ml.GBTClassifier({ maxIter: 3 }).fit(${FRAME})).getNumTrees());`;
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
      cwd: PROJECT,
    });
    expect([stdout.trim(), stderr]).toEqual(['3', '']);
  });
});

describe('in a notebook', () => {
  const notebook = useKernel();

  it.each(['GBTClassifier({ maxIter: 1000000 })', 'LDA({ maxIter: 1000000 })'])(
    'shows the progress of %s, and stops on Stop',
    async (estimator) => {
      await notebook.run(`import * as ml from 'typespark/ml'; const rows = ${FRAME};`);
      const showsProgress = new Promise((resolve) => {
        notebook.kernel.iopubMessage.connect(
          (_, { content }) => /^Fitting \w+ \d+%/.test(content.data?.['text/plain']) && resolve(),
        );
      });
      const failure = notebook.fail(`await new ml.${estimator}.fit(rows)`);
      await showsProgress;
      await notebook.control('interrupt_request');
      expect(await failure).toMatch(/^Interrupted/);
      const busyShare =
        'const before = process.cpuUsage(); await new Promise((done) => setTimeout(done, 500)); process.cpuUsage(before).user / 500_000';
      await expect.poll(async () => Number(await notebook.value(busyShare)), { timeout: 20_000 }).toBeLessThan(0.1);
      expect(await notebook.value('await new ml.GBTClassifier({ maxIter: 2 }).fit(rows)')).toContain(
        'GBTClassificationModel: 2 trees',
      );
    },
  );
});
