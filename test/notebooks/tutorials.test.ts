import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';
import { cellsOf, readNotebook, runNotebook } from '../support/notebooks.js';
import { REAL_DATA, SHARED, describeWithShared, readReference } from '../support/shared.js';

const PLOTLY = 'application/vnd.plotly.v1+json';

const json = async (notebook, expression) =>
  JSON.parse((await notebook.run(`console.log(JSON.stringify(${expression}))`)).stdout);
const closeTo = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));

describeWithShared('the tutorials on real data', () => {
  const reference = JSON.parse(readReference('tutorials.json'));

  it('have the cells of the design, as written', () => {
    const design = readFileSync(join(SHARED, 'design/api.md'), 'utf8');
    const section = design.slice(design.indexOf('### Food inspections'), design.indexOf('### Taxi'));
    expect([...cellsOf('food-inspections'), ...cellsOf('hvac')]).toEqual(
      [...section.matchAll(/```\w+\n(.*?)\n```/gs)].map(([, code]) => code),
    );
  });

  describe('food inspections', () => {
    const notebook = useKernel({ env: { TYPESPARK_STORAGE_ROOT: REAL_DATA } });
    const { food } = reference;
    let cells;
    beforeAll(async () => void (cells = await runNotebook(notebook, 'food-inspections')));

    it("prints Spark's table", () => {
      expect(cells[1].stdout.slice(0, food.show5.length + 1)).toBe(`${food.show5}\n`);
    });

    it('draws the counts of the results', () => {
      const [{ labels, values }] = cells[3].result[PLOTLY].data;
      expect(Object.fromEntries(labels.map((label, index) => [label, values[index]]))).toEqual(food.countResults);
    });

    it("gives Spark's confusion counts", () => {
      expect(cells[9].result[PLOTLY].data[0].values).toEqual([365, 67, 1878, 227]);
      expect(cells[7].stdout).toBe('2243 of 2537 predictions are right: 88.4%\n');
    });

    it("gives Spark's columns, model and probabilities", async () => {
      const { intercept, objectiveHistory, firstProbabilities } = food.maxIter10;
      expect(await json(notebook, 'await predictionsDf.columns()')).toEqual(food.predictionColumns);
      expect(await json(notebook, 'model.stages[2].intercept')).toBeCloseTo(intercept, 8);
      expect(await json(notebook, 'model.stages[2].summary.objectiveHistory')).toEqual(closeTo(objectiveHistory, 9));
      const rows = await json(notebook, "await predictionsDf.select('id', 'probability').take(10)");
      expect(rows.map(({ probability }) => probability[1])).toEqual(
        closeTo(
          rows.map(({ id }) => firstProbabilities[id]),
          8,
        ),
      );
    });

    it("converges to Spark's model", async () => {
      await notebook.run(
        'lr.setMaxIter(1000).setTol(1e-12); const converged = await new Pipeline({ stages: [tokenizer, hashingTF, lr] }).fit(labeledData);',
      );
      const rows = await json(notebook, "await converged.transform(testDf).select('id', 'probability').take(10)");
      expect(rows.map(({ probability }) => probability[1])).toEqual(
        closeTo(
          rows.map(({ id }) => food.converged.firstProbabilities[id]),
          4,
        ),
      );
    });
  });

  describe('HVAC', () => {
    const notebook = useKernel({ env: { TYPESPARK_STORAGE_ROOT: REAL_DATA } });

    it("gives Spark's table, model and predictions", async () => {
      const { show20, objectiveHistory, predictions } = reference.hvac;
      const [first] = await runNotebook(notebook, 'hvac');
      expect(first.stdout).toBe(`${show20}\n`);
      expect(await json(notebook, 'model.stages[2].summary.objectiveHistory')).toEqual(closeTo(objectiveHistory, 10));
      expect(await json(notebook, 'await model.transform(test).collect()')).toMatchObject(
        predictions.map(({ features, probability, ...row }) => ({
          ...row,
          features: { indices: features },
          probability: closeTo(probability, 8),
        })),
      );
    });
  });
});

describe('the tutorials on the sample data', () => {
  const notebook = useKernel();

  it('say once that it is generated, and score from 80 to 95%', async () => {
    const cells = await runNotebook(notebook, 'food-inspections');
    // On a slow machine a progress bar shows, and leaves an empty display.
    expect(cells.flatMap(({ displays }) => displays.flatMap((bundle) => bundle['text/plain'] || []))).toEqual([
      expect.stringContaining('generated sample data'),
    ]);
    const score = Number(/([\d.]+)%/.exec(cells[7].stdout)[1]);
    expect(score).toBeGreaterThanOrEqual(80);
    expect(score).toBeLessThanOrEqual(95);
    expect(JSON.stringify(readNotebook('food-inspections'))).toContain(cells[7].stdout.trim());
  });

  it('give probabilities near one half for HVAC', async () => {
    await runNotebook(notebook, 'hvac');
    const rows = await json(notebook, 'await model.transform(test).collect()');
    expect(rows.map(({ probability }) => Math.abs(probability[0] - 0.5) < 0.1)).toEqual(Array(6).fill(true));
  });
});

it.each(['food-inspections', 'hvac'])(
  '%s is saved as run, says that its data is generated, and ends with how to shut down',
  (name) => {
    const code = readNotebook(name).cells.filter(({ cell_type }) => cell_type === 'code');
    expect(code.map(({ execution_count }) => execution_count)).toEqual(code.map((_, index) => index + 1));
    expect(cellsOf(name, 'markdown')[0]).toMatch(/generated[^]*published[^]*TYPESPARK_STORAGE_ROOT/);
    expect(cellsOf(name, 'markdown').at(-1)).toContain('Shut Down Kernel');
  },
);
