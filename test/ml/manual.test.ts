import { describe, expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import { examplesOf, readPage } from '../support/docs.js';
import { useKernel } from '../support/kernel.js';
import { cellsOf, readNotebook, runNotebook } from '../support/notebooks.js';

const manual = readPage('docs/ml.md');

describe('the manual', () => {
  const notebook = useKernel();

  it('has examples that check and run', async () => {
    const examples = examplesOf('docs/ml.md').filter((code) => !code.includes('%npm'));
    const cells = [];
    for (const code of examples) cells.push(await notebook.run(code));
    expect(Number(cells[0].text)).toBeGreaterThan(0.9);
    expect(await notebook.value("(await PipelineModel.load('my-clipped-model')).stages[0].getLimit()")).toBe('8');
  });

  it('names every stage and evaluator', () => {
    const names = Object.keys(ml).filter(
      (name) => ml[name].sparkClass && !name.endsWith('Model') && name !== 'Pipeline',
    );
    expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });
});

describe('the tour', () => {
  const notebook = useKernel();

  it('finds what its generated data was made with', async () => {
    const cells = await runNotebook(notebook, 'ml-tour');
    expect(cells.filter(({ result }) => result?.['application/vnd.plotly.v1+json'])).toHaveLength(5);
    expect(await notebook.value('ks[silhouettes.indexOf(Math.max(...silhouettes))]')).toBe('3');
    expect(await notebook.value('names[importances.indexOf(Math.max(...importances))]')).toBe("'wait'");
    expect(
      await notebook.value(
        'new Set(terms.map(({ topic, term }) => topic + themes.findIndex((words) => words.includes(term)))).size',
      ),
    ).toBe('3');
  }, 120_000);

  it('is saved as run, and says that its data is generated', () => {
    const code = readNotebook('ml-tour').cells.filter(({ cell_type }) => cell_type === 'code');
    expect(code.map(({ execution_count }) => execution_count)).toEqual(code.map((_, index) => index + 1));
    expect(cellsOf('ml-tour', 'markdown')[0]).toContain('The data here is generated');
  });
});
