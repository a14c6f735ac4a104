import { expect, it } from 'vitest';
import { danfo } from '../../display/danfo/danfo.js';
import { pie } from '../../display/plot/index.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const bundleOf = (chart) => chart[Symbol.for('Jupyter.display')]();
const traceOf = async (chart) => (await bundleOf(chart))['application/vnd.plotly.v1+json'].data[0];
const rows = [
  { kind: 'a', n: 1 },
  { kind: 'b', n: 1 },
  { kind: 'a', n: 1 },
];

it.each([
  ['rows', () => rows],
  ['a Danfo frame', () => new (danfo().DataFrame)(rows)],
  ['a DataFrame', () => spark.createDataFrame(rows)],
])('sums the slices of %s', async (_, data) => {
  expect((await bundleOf(pie(data(), { labels: 'kind', values: 'n' })))['text/plain']).toBe(
    'Pie chart: a 66.7%, b 33.3%',
  );
});

it('uses the given colours first, and repeats none', async () => {
  const labels = Array.from({ length: 30 }, (_, index) => `slice ${index}`);
  const { colors } = (await traceOf(pie({ labels, values: labels.map(() => 1), colors: ['coral', 'teal'] }))).marker;
  expect([colors.slice(0, 2), new Set(colors).size]).toEqual([['coral', 'teal'], 30]);
});

it('holds a PNG, and keeps markup in a label as text', async () => {
  const html = (await bundleOf(pie({ labels: ['</script><img src=x>'], values: [1] })))['text/html'];
  expect(Buffer.from(/base64,([^"]+)/.exec(html)[1], 'base64').toString('latin1', 1, 4)).toBe('PNG');
  expect([html.match(/<\/script/g).length, html.match(/<img/g).length]).toEqual([1, 1]);
});

it.each([
  [{ labels: ['a'], values: [-1] }, /"a" has -1/],
  [{ labels: ['a'], values: [0] }, /every value is 0/],
  [{ labels: ['a', 'b'], values: [1] }, /labels has 2, values has 1/],
])('refuses %j', async (options, message) => {
  await expect(async () => bundleOf(pie(options))).rejects.toThrow(message);
});
