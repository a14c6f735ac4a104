import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { danfo } from '../../display/danfo/danfo.js';
import { output, setOutput } from '../../display/output.js';
import * as plot from '../../display/plot/index.js';
import { MARKUP, bundleOf, figureOf, summaryOf } from '../support/charts.js';
import { folderWith } from '../support/files.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const day = (number) => new Date(Date.UTC(2020, 0, number));
const sales = [
  { shop: 'west', kind: 'tea', 'a.b': 4, cost: 1, on: day(3) },
  { shop: 'east', kind: 'tea', 'a.b': 2, cost: 2, on: day(1) },
  { shop: 'west', kind: 'jam', 'a.b': 6, cost: 3, on: day(2) },
  { shop: null, kind: 'jam', 'a.b': 1, cost: null, on: day(2) },
];
const notesOf = ({ layout }) => layout.annotations.map(({ text }) => text).join();

describe.each([
  ['rows', (rows) => rows],
  ['a Danfo frame', (rows) => new (danfo().DataFrame)(rows)],
  ['a DataFrame', (rows) => spark.createDataFrame(rows)],
])('from %s', (_, from) => {
  const numbers = (values) => from(values.map((v) => ({ v })));

  it('bars are sums in the order of the rows, and say so', async () => {
    const { data, layout } = await figureOf(plot.bar(from(sales), { x: 'shop', y: 'a.b' }));
    expect([data[0].x, data[0].y, layout.yaxis.title.text]).toEqual([
      ['west', 'east', 'NULL'],
      [10, 2, 1],
      'Sum of a.b',
    ]);
  });

  it('a line runs in the order of time, and an average skips nulls', async () => {
    const { data, layout } = await figureOf(plot.line(from(sales), { x: 'on', y: 'cost', aggregate: 'avg' }));
    expect([data[0].x, data[0].y, layout.xaxis.type]).toEqual([
      ['2020-01-01', '2020-01-02', '2020-01-03'],
      [2, 3, 1],
      'date',
    ]);
  });

  it('a scatter has a series for each colour, and says what it left out', async () => {
    const figure = await figureOf(plot.scatter(from(sales), { x: 'a.b', y: 'cost', colorBy: 'kind' }));
    expect(figure.data).toMatchObject([
      { name: 'jam', x: [6], y: [3] },
      { name: 'tea', x: [4, 2], y: [1, 2] },
    ]);
    expect(notesOf(figure)).toContain('1 point left out');
  });

  it('a bin holds its lower edge, and the last its upper edge too', async () => {
    const { data } = await figureOf(
      plot.histogram(numbers([0, 0.1, 0.2, 0.3, 0.3, 0.4, NaN, Infinity]), { x: 'v', bins: 4 }),
    );
    expect(data[0].y).toEqual([1, 1, 1, 3]);
  });

  it('bins are equal on a log axis, and of times', async () => {
    const logs = await figureOf(plot.histogram(numbers([0, 1, 5, 10, 500, 1000]), { x: 'v', bins: 3, logX: true }));
    expect([logs.data[0].y, notesOf(logs)]).toEqual([[2, 1, 2], expect.stringContaining('1 value left out')]);
    const [times] = (await figureOf(plot.histogram(from(sales), { x: 'on', bins: 2 }))).data;
    expect([times.x, times.y]).toEqual([
      ['2020-01-01 12:00:00', '2020-01-02 12:00:00'],
      [1, 3],
    ]);
  });

  it("a box has interpolated quartiles, Tukey's whiskers and the outliers", async () => {
    const { data } = await figureOf(plot.box(numbers([-50, 1, 2, 3, 4, 5, 6, 100, NaN]), { y: 'v' }));
    expect(data[0]).toMatchObject({
      q1: [1.75],
      median: [3.5],
      q3: [5.25],
      lowerfence: [1],
      upperfence: [6],
      y: [[3.5, -50, 100]],
    });
  });

  it('there is a box for each x, null among them', async () => {
    const { data } = await figureOf(plot.box(from(sales), { x: 'shop', y: 'a.b' }));
    expect(data[0]).toMatchObject({ x: ['west', 'east', 'NULL'], median: [5, 2, 1], upperfence: [6, 2, 1] });
  });

  it('a heatmap leaves a cell with no rows empty', async () => {
    const { data } = await figureOf(plot.heatmap(from(sales), { x: 'shop', y: 'kind', values: 'a.b' }));
    expect(data[0].z).toEqual([
      [4, 2, null],
      [6, null, 1],
    ]);
  });

  it('the text NULL has a cell apart from the missing values', async () => {
    const rows = [
      { x: 'NULL', y: 'a', v: 1 },
      { x: null, y: 'a', v: 2 },
    ];
    const { data } = await figureOf(plot.heatmap(from(rows), { x: 'x', y: 'y', values: 'v' }));
    expect([data[0].x, data[0].z]).toEqual([['"NULL"', 'NULL'], [[1, 2]]]);
  });

  it('a column that is missing, or holds text, is named', async () => {
    await expect(bundleOf(plot.bar(from(sales), { x: 'shops' }))).rejects.toThrow(/^(?![^]*SQL).*shops/);
    await expect(bundleOf(plot.histogram(from(sales), { x: 'kind' }))).rejects.toThrow('"kind" holds text');
  });
});

describe('a large DataFrame', () => {
  const large = () => spark.range(100_000).selectExpr('id', 'id % 7 AS rest');

  it('has its bins and quartiles computed over all rows', async () => {
    expect((await figureOf(plot.histogram(large(), { x: 'id', bins: 4 }))).data[0].y).toEqual(Array(4).fill(25_000));
    expect((await figureOf(plot.box(large(), { y: 'id' }))).data[0]).toMatchObject({
      q1: [24_999.75],
      median: [49_999.5],
    });
  });

  it('is sampled evenly for a scatter, which says so', async () => {
    const figure = await figureOf(plot.scatter(large(), { x: 'id', y: 'rest', maxPoints: 1000 }));
    expect(notesOf(figure)).toBe('A random sample of 1,000 of 100,000 rows');
    // The share in the last quarter has a standard deviation of 0.014.
    expect(figure.data[0].x.filter((id) => id >= 75_000).length / 1000).toBeCloseTo(0.25, 1);
  });

  it('keeps its sorted order in bars', async () => {
    const sorted = large().selectExpr("concat('r', rest) AS name", '-rest AS place').orderBy('place');
    expect((await figureOf(plot.bar(sorted, { x: 'name' }))).layout.xaxis.categoryarray.join('')).toBe(
      'r6r5r4r3r2r1r0',
    );
  });

  it('is refused as 100,000 bars', async () => {
    await expect(bundleOf(plot.bar(large(), { x: 'id' }))).rejects.toThrow('more than 5,000 bars');
  });
});

it("shows a timestamp on the session's clock", async () => {
  spark.conf.set('spark.sql.session.timeZone', 'Asia/Tokyo');
  onTestFinished(() => spark.conf.set('spark.sql.session.timeZone', 'UTC'));
  const { data } = await figureOf(plot.line(spark.sql('SELECT timestamp_seconds(0) AS t, 1 AS v'), { x: 't', y: 'v' }));
  expect(data[0]).toMatchObject({ x: ['1970-01-01 09:00:00'], mode: 'lines+markers' });
});

it('keeps 64-bit integers apart as bars, and says that it cannot as points', async () => {
  const [x, y] = [
    [2n ** 60n, 2n ** 60n + 1n],
    [1, 2],
  ];
  expect((await figureOf(plot.bar({ x, y }))).data[0].x).toEqual(['1152921504606846976', '1152921504606846977']);
  expect(await summaryOf(plot.scatter({ x, y }))).toContain('16 digits');
});

it.each(['bar', 'line', 'area', 'scatter', 'box', 'heatmap', 'histogram'])(
  '%s says when there is no data',
  async (name) => {
    const options = name === 'histogram' ? { x: 'id' } : { x: 'id', y: 'id' };
    for (const data of [[], spark.range(0)])
      expect(notesOf(await figureOf(plot[name](data, options)))).toBe('There is no data to draw');
  },
);

it('stacks bars and areas, and lays bars flat when y is text', async () => {
  expect((await figureOf(plot.bar(sales, { x: 'kind', y: ['a.b', 'cost'], stack: true }))).layout.barmode).toBe(
    'relative',
  );
  const { data } = await figureOf(plot.area(sales, { x: 'on', y: 'a.b', colorBy: 'kind' }));
  expect([data[0].y, data[0].stackgroup]).toEqual([[7], data[1].stackgroup]);
  const flat = await figureOf(plot.bar({ x: [1, 3], y: ['a', 'b'], xLabel: 'Size', sort: true }));
  expect([flat.data[0].orientation, flat.layout.xaxis.title.text, flat.layout.yaxis.categoryarray]).toEqual([
    'h',
    'Size',
    ['b', 'a'],
  ]);
});

it("layers take the first chart's labels and the next colour, and leave it as it was", async () => {
  const points = plot.scatter({ x: [1], y: [1], title: 'First', xLabel: 'Across', width: 500 });
  const { data, layout } = await figureOf(points.add(plot.line({ x: [1, 2], y: [1, 2], title: 'Second', logY: true })));
  expect(layout).toMatchObject({
    width: 500,
    title: { text: 'First' },
    xaxis: { title: { text: 'Across' } },
    yaxis: { type: 'log' },
  });
  expect(data[1].line.color).not.toBe(data[0].marker.color);
  expect((await figureOf(points)).data).toHaveLength(1);
});

it.each([
  ['box', { x: 'shop', y: 'a.b' }, /class="box"/g, 3],
  ['box', { x: 'shop', y: 'a.b', colorBy: 'kind', horizontal: true }, /class="box"/g, 4],
  ['bar', { x: 'on', y: 'cost' }, /class="point"/g, 3],
  ['histogram', { x: 'cost', bins: 2 }, /class="point"/g, 2],
  ['scatter', { x: 'shop', y: 'cost' }, /class="point"/g, 3],
  ['line', { x: 'on', y: 'a.b', colorBy: 'kind' }, /class="trace scatter/g, 2],
  ['pie', { labels: 'kind' }, /class="surface"/g, 2],
])('the image of %s %j has its marks', async (name, options, mark, count) => {
  const path = join(folderWith(), 'chart.svg');
  await plot[name](sales, options).save(path);
  expect(readFileSync(path, 'utf8').match(mark)).toHaveLength(count);
});

it.each([
  ['box', ['1', '2', '3']],
  ['bar', ['2', '0', '1']],
  ['heatmap', ['1', '2', '3']],
  ['bar', ['constructor', '__proto__', 'valueOf']],
])('the image of a %s has the labels %j evenly spaced and in order', async (name, x) => {
  const path = join(folderWith(), 'chart.svg');
  await plot[name]({ x, y: [1, 2, 3] }).save(path);
  const ticks = [...readFileSync(path, 'utf8').matchAll(/class="xtick"><text[^>]*translate\(([\d.]+)[^>]*>([^<]*)/g)];
  expect(ticks.map(([, , label]) => label)).toEqual(x);
  const [first, second, third] = ticks.map(([, left]) => Number(left));
  expect([second > first, third - second]).toEqual([true, expect.closeTo(second - first, 0)]);
});

it('orders a legend of weekdays by the calendar', async () => {
  const { data } = await figureOf(plot.scatter({ x: [1, 2, 3], y: [1, 2, 3], colorBy: ['Fri', 'Mon', 'Wed'] }));
  expect(data.map(({ name }) => name)).toEqual(['Mon', 'Wed', 'Fri']);
});

it('saves PNG, SVG with every point and its text as text, and HTML', async () => {
  const folder = join(folderWith(), 'new');
  const x = Array.from({ length: 1000 }, (_, index) => index);
  const chart = plot.scatter({ x, y: x, title: '<b>a</b> & \u0001ü', width: 400, height: 300 });
  for (const ending of ['png', 'svg', 'html']) await chart.save(join(folder, `chart.${ending}`));
  const png = readFileSync(join(folder, 'chart.png'));
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([600, 450]);
  const svg = readFileSync(join(folder, 'chart.svg'), 'utf8');
  expect([svg.match(/<circle/g).length, svg.includes('<b>'), svg.includes('\u0001')]).toEqual([1000, false, false]);
  expect(readFileSync(join(folder, 'chart.html'), 'utf8').match(/plotly\.js \(cartesian/g)).toHaveLength(1);
  await expect(chart.save('chart.pdf')).rejects.toThrow('.png, .svg or .html');
});

it('keeps markup out of the HTML', async () => {
  const chart = plot.bar([{ [MARKUP]: MARKUP }], { x: MARKUP, colorBy: MARKUP, title: MARKUP });
  expect((await bundleOf(chart))['text/html'].match(/<\/?(script|img|b)\b/g)).toEqual(['<img', '<script', '</script']);
});

it.runIf(process.platform === 'linux')(
  'gives the labels as text under an image that has no font for them',
  async () => {
    // No font has a glyph for this Tangut ideograph unless it was installed for the purpose.
    const html = (await bundleOf(plot.bar({ x: ['\u{17000}'], y: [1] })))['text/html'];
    expect(html).toMatch(/<p>No font was found for \u{17000}.*Bar chart: \u{17000} 1/u);
  },
);

it.each(['violin', 'contour', 'heatmap'])('draws a plotly figure of type %s', async (type) => {
  const trace =
    type === 'violin'
      ? { y: [1, 2, 2, 3] }
      : {
          z: [
            [1, 2],
            [3, 5],
          ],
          contours: { showlabels: true },
        };
  const { layout } = await figureOf(plot.figure({ data: [{ type, ...trace }], layout: { title: 'Mine' } }));
  expect(layout.title.text).toBe('Mine');
});

it.each([
  [() => plot.bar(sales, { x: 'shop', colourBy: 'kind' }), 'Did you mean colorBy?'],
  [() => plot.scatter(sales, { x: 'cost' }), 'needs its x and y'],
  [() => plot.line(Promise.resolve([]), { y: 'a' }), 'await'],
  [() => plot.bar(sales, { x: 'shop', aggregate: 'mode' }), 'one of sum, avg'],
  [() => plot.histogram({ x: [1], bins: 0 }), 'from 1 to 1,000'],
  [() => plot.line(sales, { x: 'shop', y: 'cost', logX: true }), 'logX needs numbers'],
  [() => plot.heatmap({ values: [[1, 2], [3]] }), 'equally long'],
  [() => plot.heatmap({ values: [[1, 2]], x: ['a'] }), '1 name, but the matrix has 2 columns'],
  [() => plot.figure({ data: [{ type: 'surface' }] }), '"surface" cannot be drawn'],
  [() => plot.pie({ labels: ['a'] }).add(plot.line({ y: [1] })), 'cannot be layered'],
  [() => plot.bar({ x: ['a'] }).add(plot.line({ y: [1] })), 'categories and numbers'],
])('refuses mistake %#, and says why', async (make, message) => {
  await expect(async () => bundleOf(make())).rejects.toThrow(message);
});

it("Danfo's own plot methods draw", async () => {
  const [before, shown] = [output(), []];
  setOutput({ ...before, show: (bundle) => shown.push(bundle) });
  onTestFinished(() => setOutput(before));
  const frame = new (danfo().DataFrame)({ name: ['a', 'b'], one: [1, 3], two: [2, 4] });
  frame.plot('any').line({ layout: { title: 'Both' } });
  frame.plot().bar({ config: { x: 'name', y: 'two' } });
  frame.plot().pie({ config: { labels: 'name', values: 'one' } });
  frame['one'].plot().hist();
  frame.plot().box();
  frame.plot().violin();
  frame.plot().scatter({ config: { x: 'one', y: 'two' } });
  frame.plot().table();
  const bundles = await Promise.all(shown);
  expect(bundles[0]['application/vnd.plotly.v1+json']).toMatchObject({
    data: [{ name: 'one', x: [0, 1], y: [1, 3] }, { name: 'two' }],
    layout: { title: { text: 'Both' } },
  });
  expect(bundles.slice(1).map((bundle) => bundle['text/plain'])).toEqual([
    'Bar chart: a 2, b 4',
    'Pie chart: a 25.0%, b 75.0%',
    ...['Histogram: 2 values', 'two quartiles 2.5 / 3 / 3.5', 'violin', 'one from 1 to 3', '2 rows'].map((text) =>
      expect.stringContaining(text),
    ),
  ]);
});
