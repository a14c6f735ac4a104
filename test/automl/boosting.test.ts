import { expect, it } from 'vitest';
import { ResidualHistogram } from '../../automl/learners/residual-histogram.js';
import { binColumns } from '../../ml/tree/bins.js';
import { newCrew } from '../../ml/tree/crew.js';
import { numberTargets } from '../../ml/tree/histogram.js';

it.each([
  ['first', [0, 4000, 4500, 5000]],
  ['in the middle', [0, 300, 4900, 5000]],
  ['the only one', [0, 5000]],
])('follows the residuals of a tree whose largest leaf is %s', (_, edges) => {
  const residuals = new Float64Array(5000).map((_, row) => (row * row) % 17);
  const data = binColumns([{ feature: 0, values: residuals.map((_, row) => row % 3) }], 5000, 255);
  const crew = newCrew(data, numberTargets(residuals));
  crew.rows.set([...residuals.keys()].reverse());
  const histogram = new ResidualHistogram(crew);
  histogram.current();
  const leaves = edges.slice(1).map((end, index) => ({ start: edges[index], end, step: 2 - 3 * index }));
  histogram.lower(leaves);

  const expected = new Float64Array(8);
  for (const { start, end, step } of leaves) {
    for (const row of crew.rows.subarray(start, end)) {
      expected[2 * (row % 3)]++;
      expected[2 * (row % 3) + 1] += residuals[row] - step;
    }
  }
  expect(histogram.current()).toEqual(expected);
});
