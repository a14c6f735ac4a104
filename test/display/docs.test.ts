import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { examplesOf } from '../support/docs.js';
import { useKernel } from '../support/kernel.js';
import { PROJECT } from '../support/shared.js';

const notebook = useKernel();

it('the examples of docs/charts.md draw and save', async () => {
  const shown = [];
  for (const code of examplesOf('docs/charts.md')) {
    const { result, displays } = await notebook.run(code);
    shown.push(...[result, ...displays].flatMap((bundle) => bundle?.['text/plain'].split(':')[0] ?? []));
  }
  expect(shown).toEqual(['Bar chart "Fares through the day"', 'Scatter chart']);
  expect(existsSync(join((await notebook.run('console.log(process.cwd())')).stdout.trim(), 'fares.png'))).toBe(true);
});

it.each(readdirSync(join(PROJECT, 'notebooks')).filter((name) => name.endsWith('.ipynb')))(
  '%s is under 1 MB, with no plotly.js',
  (name) => {
    const path = join(PROJECT, 'notebooks', name);
    expect(statSync(path).size).toBeLessThan(1_000_000);
    expect(readFileSync(path, 'utf8')).not.toContain('plotly.js (cartesian');
  },
);
