import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';
import { cellsOf, readNotebook } from '../support/notebooks.js';
import { PROJECT, REAL_DATA, SHARED, describeWithShared, readReference } from '../support/shared.js';
import { useSpark } from '../support/spark.js';

const cells = cellsOf('taxi-automl');
const bounded = (code) =>
  code
    .replace(/iterationTimeoutMinutes: [\d.]+,/, '')
    .replace(/experimentTimeoutMinutes: [\d.]+/, 'experimentTimeoutMinutes: 60, iterations: 1');

describeWithShared('the taxi tutorial on real data', () => {
  const notebook = useKernel({ env: { TYPESPARK_STORAGE_ROOT: REAL_DATA } });
  const spark = useSpark();
  const { taxi } = JSON.parse(readReference('tutorials.json'));
  const json = async (code) => JSON.parse((await notebook.run(`console.log(JSON.stringify(${code}))`)).stdout);

  it('has the cells of the design, as written', () => {
    const design = readFileSync(join(SHARED, 'design/api.md'), 'utf8');
    const written = [...design.slice(design.indexOf('### Taxi')).matchAll(/```\w+\n(.*?)\n```/gs)].map(
      ([, code]) => code,
    );
    expect(cells.filter((code) => code !== 'run')).toEqual(written);
  });

  it("prepares Spark's table", async () => {
    await notebook.run("spark.conf.set('spark.sql.session.timeZone', 'UTC')");
    for (const code of cells.slice(0, 2)) await notebook.run(code);
    const counts = (name) =>
      json(`Object.fromEntries((await taxi.groupBy('${name}').count().collect()).map(Object.values))`);
    expect(await json('await taxi.dtypes()')).toEqual(taxi.featureDtypes);
    expect(
      await json("[await trips.count(), await taxi.count(), (await taxi.selectExpr('sum(trip_time) AS s').first()).s]"),
    ).toEqual([taxi.rowsInYear, taxi.featureRows, taxi.tripTimeSum]);
    expect([await counts('day_of_week'), await counts('hour_of_day')]).toEqual([taxi.byDay, taxi.byHour]);
    const rounded = (rows) => rows.map((row) => row.map((cell) => (Number(cell) ? Number(cell).toPrecision(9) : cell)));
    expect(rounded(await json('(await trips.describe().collect()).map(Object.values)'))).toEqual(
      rounded(taxi.describe.rows),
    );
  });

  it("has the sample data's columns and types", async () => {
    expect(await spark.read.parquet('wasb:///nyctlc/yellow').dtypes()).toEqual(taxi.dtypes);
  });
});

describe('in a kernel', () => {
  const notebook = useKernel({ env: { MLFLOW_TRACKING_URI: '' } });

  it('the tutorial runs on the sample data, with a short search', async () => {
    const results = [];
    for (const code of cells) results.push(await notebook.run(bounded(code)));
    expect(JSON.stringify(results[2].outputs)).toMatch(/best so far.*VotingEnsemble/);
    expect(results[3].result['text/plain']).toMatch(/Completed[^]*VotingEnsemble[^]*Progress[^]*Feature importance/);
    expect(Number(await notebook.value('r2'))).toBeGreaterThan(0.9);
    expect(results.at(-1).stdout).toBe('TaxiFareModel 1\n');
  }, 120_000);

  it("the manual's examples check and run", async () => {
    const manual = readFileSync(join(PROJECT, 'docs/automl.md'), 'utf8');
    for (const [, code] of manual.matchAll(/```ts\n([^]*?)```/g)) await notebook.run(bounded(code));
    expect(await notebook.value('[registered.name, registered.version].join()')).toBe("'tips,1'");
  }, 120_000);

  it("a configuration's metric is checked against its task", async () => {
    const code =
      "new AutoMLConfig({ task: 'regression', trainingData: [], labelColumnName: 'y', primaryMetric: 'accuracy' })";
    expect(await notebook.fail(code)).toContain('not assignable');
  });

  it('Stop keeps the models so far', async () => {
    await notebook.run(`const endless = new Experiment(new Workspace(), 'endless');
      const rows = Array.from({ length: 300 }, (_, x) => ({ x, y: Math.sin(x) }));`);
    const cell = await notebook.stop(`void (async () => {
        while (!(await (await endless.getRuns())[0]?.getChildren())?.length) await new Promise((go) => setTimeout(go, 20));
        console.log('started');
      })();
      await endless.submit(new AutoMLConfig({ task: 'regression', trainingData: rows, labelColumnName: 'y', enableEarlyStopping: false, iterations: 100000, experimentTimeoutMinutes: 60 }), { showOutput: true })`);
    expect(JSON.stringify(cell.outputs)).toContain('Its models are kept');
    await notebook.run('const [last] = await endless.getRuns(); const kept = await last.getOutput();');
    expect(await notebook.value('[last.status, (await kept.fittedModel.predict(rows)).length].join()')).toBe(
      "'Canceled,300'",
    );
  });
});

it('the tutorial is saved as run, and says that its data is generated', () => {
  const code = readNotebook('taxi-automl').cells.filter(({ cell_type }) => cell_type === 'code');
  expect(code.map(({ execution_count }) => execution_count)).toEqual(code.map((_, index) => index + 1));
  expect(cellsOf('taxi-automl', 'markdown')[0]).toMatch(/generated[^]*published[^]*TYPESPARK_STORAGE_ROOT/);
});
