import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { MARKUP } from '../support/charts.js';
import { folderWith } from '../support/files.js';
import { openBrowser, screenshot, startLab } from '../support/jupyterlab.js';
import { notebookOf } from '../support/notebooks.js';
import { PYTHON, withPythonTools } from '../support/outside-parts.js';
import { PROJECT } from '../support/shared.js';

const CELLS = [
  `const markup = ${JSON.stringify(MARKUP)};
const trips = spark.range(45).selectExpr('id', "array('Mon', 'Tue', '=Wed')[id % 3] AS day", 'nullif(id * 1.5, 3) AS fare');
trips.createOrReplaceTempView('trips');`,
  '%%sql\nSELECT * FROM trips',
  'spark.createDataFrame([{ [markup]: markup, n: 1 }])',
  'plot.bar([{ [markup]: markup }], { x: markup, title: markup })',
  `display(plot.pie(trips, { labels: 'day', values: 'fare' }));
const byDay = { x: 'id', y: 'fare', colorBy: 'day' };
[plot.line(trips, byDay), plot.area(trips, byDay), plot.scatter(trips, byDay)].forEach((chart) => display(chart));
display(plot.histogram(trips, { x: 'fare' }));
display(plot.box(trips, { x: 'day', y: 'fare' }));
display(plot.heatmap({ values: [[1, -0.5], [-0.5, 1]], x: ['α', 'б'], y: ['α', 'б'] }));
plot.figure({ data: [{ type: 'violin', y: [1, 2, 2, 3] }] })`,
];
const CHART_COUNT = 9;

const folder = folderWith({ 'live.ipynb': notebookOf(...CELLS) });
const jupyterData = { JUPYTER_DATA_DIR: folderWith() };
const inFolder = (command, args) =>
  promisify(execFile)(command, args, { cwd: folder, env: withPythonTools(jupyterData) });
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
let lab, browser, page;

beforeAll(async () => {
  const run = ['run', 'live.ipynb', '--output', 'saved.ipynb', '--html', 'report.html'];
  await inFolder(process.execPath, [join(PROJECT, 'dist/cli/main.js'), ...run]);
  lab = await startLab(folder, { args: ['--ServerApp.base_url=/user/ann/'], env: jupyterData });
  browser = await openBrowser({ width: 1280, height: 6000 });
  ({ page } = browser);
});

afterAll(async () => {
  await browser?.close();
  await lab?.stop();
});

const explorer = (index = 0) => page.getByRole('group', { name: 'Result explorer' }).nth(index);
const press = (name, index) => explorer(index).getByRole('button', { name, exact: true }).click();
const firstRow = () => explorer().locator('tbody tr').first().locator('td').allTextContents();
const drawn = () => explorer().evaluate((root) => root.querySelector('.js-plotly-plot')?.data?.[0]);
const charts = () => page.locator('.typespark-chart .js-plotly-plot[role=figure]');

async function expectMarkupAsText() {
  const table = page.locator('.typespark-table').nth(1);
  expect([await table.locator('th').first().textContent(), await table.locator('td').first().textContent()]).toEqual([
    `${MARKUP}string`,
    MARKUP,
  ]);
  expect(
    await page.locator('img[src=x], :is(.typespark-table, .typespark-chart) :is(b, .MathJax, mjx-container)').count(),
  ).toBe(0);
  expect(await page.evaluate(() => window.injected)).toBeUndefined();
}

async function expectImages() {
  const images = page.locator('.typespark-chart img');
  await eventually(() => images.evaluateAll((all) => all.map((image) => image.naturalWidth))).toEqual(
    Array(CHART_COUNT).fill(1020),
  );
  expect(await images.first().getAttribute('alt')).toContain(MARKUP);
  expect(await firstCells()).toEqual(['0', 'Mon', '0.0']);
}

const firstCells = () => page.locator('.typespark-table tbody tr').first().locator('td').allTextContents();

async function pageAndSort() {
  await press('Last');
  expect([await firstRow(), await explorer().getByRole('status').first().textContent()]).toEqual([
    ['40', 'Tue', '60.0'],
    '41–45 of 45 rows',
  ]);
  const fare = explorer().getByRole('button', { name: /^fare/ });
  await fare.click();
  await fare.click();
  expect(await firstRow()).toEqual(['44', '=Wed', '66.0']);
  await fare.click();
}

describe.each([
  [
    'live JupyterLab under a base URL',
    async () => {
      await page.goto(lab.urlOf('live.ipynb'));
      await page.getByText('TypeScript (typespark) | Idle').waitFor({ timeout: 60_000 });
      await page.locator('.jp-Cell .jp-InputPrompt').first().click();
      for (let count = 0; count < CELLS.length; count++) await page.keyboard.press('Shift+Enter');
    },
    async () => {
      await page.getByRole('menuitem', { name: 'Settings' }).click();
      await page.locator('.lm-Menu-itemLabel').getByText('Theme', { exact: true }).click();
      await page.locator('.lm-Menu-itemLabel').getByText('JupyterLab Dark', { exact: true }).click();
      await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
    },
  ],
  [
    'the report',
    async () => {
      page.on('dialog', (dialog) => dialog.accept());
      await page.goto(pathToFileURL(join(folder, 'report.html')).href);
    },
    () => page.emulateMedia({ colorScheme: 'dark' }),
  ],
])('%s', (place, open, turnDark) => {
  const name = place.split(' ')[1].toLowerCase();
  beforeAll(async () => {
    await open();
    await vi.waitFor(async () => expect(await charts().count()).toBe(CHART_COUNT), { timeout: 120_000, interval: 500 });
  });

  it('has every chart, and markup as text', async () => {
    await screenshot(page, `charts-${name}-light`);
    expect(await charts().first().locator('.xtitle').textContent()).toBe(MARKUP);
    await press('Pie', 1);
    await eventually(() => explorer(1).locator('text.slicetext').textContent()).toContain('</script><b>$x$</b>');
    await expectMarkupAsText();
  });

  it('pages and sorts', pageAndSort);

  it('draws each view with the chosen columns, aggregate and axes', async () => {
    // Monday has the ids 0, 3, … 42, whose sum is 315. The third day lacks the fare 3.
    await press('Pie');
    await eventually(drawn).toMatchObject({ labels: ['Mon', 'Tue', '=Wed'], values: [472.5, 495, 514.5] });
    await press('Bar');
    await explorer().getByLabel('Aggregate', { exact: true }).selectOption('Count');
    await eventually(drawn).toMatchObject({ type: 'bar', y: [15, 15, 14] });
    await explorer().getByLabel('Aggregate', { exact: true }).selectOption('Maximum');
    await explorer().getByLabel('Y', { exact: true }).selectOption('id');
    await press('Line');
    await eventually(drawn).toMatchObject({ mode: 'lines+markers', y: [42, 43, 44] });
    await press('Area');
    await eventually(drawn).toMatchObject({ fill: 'tozeroy' });
    await press('Scatter');
    await explorer().getByLabel('X', { exact: true }).selectOption('fare');
    await explorer().getByLabel('Log X').check();
    await explorer().getByLabel('Log Y').check();
    await explorer().getByText('no place on these axes: 2').waitFor();
    const types = () =>
      explorer()
        .locator('.js-plotly-plot')
        .evaluate(({ layout }) => [layout.xaxis.type, layout.yaxis.type]);
    await eventually(types).toEqual(['log', 'log']);
    await screenshot(explorer(), `explorer-${name}`);
    await press('Table');
  });

  it('works from the keyboard, and keeps its keys from the notebook', async () => {
    const cellCount = await page.locator('.jp-Cell').count();
    await explorer().getByRole('button', { name: 'First' }).focus();
    for (const key of ['Tab', 'Tab', 'Enter', 'b', 'Space']) await page.keyboard.press(key);
    expect([(await firstRow())[0], await page.locator('.jp-Cell').count()]).toEqual(['40', cellCount]);
    await explorer().getByRole('button', { name: 'Table' }).focus();
    for (const key of ['Tab', 'Tab', 'Enter', 'Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'ArrowUp'])
      await page.keyboard.press(key);
    await eventually(drawn).toMatchObject({ type: 'bar', x: ['Mon', 'Tue', '=Wed'] });
    await press('Table');
  });

  it('downloads CSV with no formula in it', async () => {
    const [download] = await Promise.all([page.waitForEvent('download'), press('Download CSV')]);
    const lines = readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\r\n');
    expect([lines.length, lines[3]]).toEqual([46, `2,"'=Wed",`]);
  });

  it('turns its text light when the theme turns dark', async () => {
    const brightness = () =>
      charts()
        .first()
        .locator('.xtitle')
        .evaluate(({ style }) => Number(/\d+/.exec(style.fill)));
    expect(await brightness()).toBeLessThan(100);
    await turnDark();
    await eventually(brightness).toBeGreaterThan(200);
    await screenshot(page, `charts-${name}-dark`);
  });
});

it('shows images and tables, and no dead controls, in an untrusted notebook', async () => {
  await page.goto(`${lab.urlOf('saved.ipynb')}&reset`);
  await expectImages();
  await screenshot(page, 'charts-untrusted');
  await expectMarkupAsText();
  expect(await page.locator('.typespark-table button').count()).toBe(0);
});

it('is interactive again, with no cell run, once that notebook is trusted', async () => {
  await inFolder(PYTHON, ['-m', 'jupyter', 'trust', 'saved.ipynb']);
  await page.goto(`${lab.urlOf('saved.ipynb')}&reset`);
  await expect.poll(() => charts().count(), { timeout: 90_000 }).toBe(CHART_COUNT);
  await pageAndSort();
});

it("shows images, and tables that page and sort, in nbconvert's HTML", async () => {
  await inFolder(PYTHON, ['-m', 'nbconvert', '--to', 'html', 'saved.ipynb']);
  await page.goto(pathToFileURL(join(folder, 'saved.html')).href);
  await expectImages();
  await screenshot(page, 'charts-nbconvert');
  await expectMarkupAsText();
  await pageAndSort();
});

it('has one copy of plotly.js in the report, and none in the notebook', () => {
  const copies = (name) => readFileSync(join(folder, name), 'utf8').split('plotly.js (cartesian').length - 1;
  expect([copies('report.html'), copies('saved.ipynb')]).toEqual([1, 0]);
});
