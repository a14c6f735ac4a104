import { expect, it } from 'vitest';
import { danfo } from '../../display/danfo/danfo.js';
import { pie } from '../../display/plot/index.js';
import { bundleOf, figureOf } from '../support/charts.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const traceOf = async (chart) => (await figureOf(chart)).data[0];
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

it('folds the smallest of 500 slices into one, and keeps their sum', async () => {
  const values = Array.from({ length: 500 }, (_, index) => index + 1);
  const trace = await traceOf(pie({ labels: values.map((value) => `n${value}`), values }));
  expect([trace.labels.length, trace.labels[0], trace.labels.at(-1), trace.values.at(-1)]).toEqual([
    12,
    'n500',
    'Other (489)',
    (489 * 490) / 2,
  ]);
});

it('sums 64-bit integers past what one can hold, and counts rows when given no values', async () => {
  const frame = spark.sql(
    "SELECT * FROM VALUES ('a', 9223372036854775807), ('a', 9223372036854775807), (NULL, NULL) t(k, v)",
  );
  expect((await traceOf(pie(frame, { labels: 'k', values: 'v' }))).values).toEqual([2 ** 64, 0]);
  expect(await traceOf(pie(frame, { labels: 'k' }))).toMatchObject({ labels: ['a', 'NULL'], values: [2, 1] });
});
