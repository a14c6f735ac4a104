import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { openBrowser, screenshot, startLab } from '../support/jupyterlab.js';
import { readNotebook } from '../support/notebooks.js';

const saved = readNotebook('food-inspections');
const cleared = {
  ...saved,
  cells: saved.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell)),
};
const emoji = {
  ...cleared.cells.find(({ outputs }) => outputs),
  id: 'emoji',
  source: "spark.createDataFrame([{ r: 'Loved the pizza 😀 will be back' }, { r: '' }]).show(1)",
};
const folder = folderWith({
  'food.ipynb': JSON.stringify(cleared),
  'saved.ipynb': JSON.stringify(saved),
  'classic.ipynb': JSON.stringify({ ...cleared, cells: [...cleared.cells, emoji] }),
});
let lab, browser;

beforeAll(async () => {
  lab = await startLab(folder);
  browser = await openBrowser({ width: 1280, height: 7000 });
});

afterAll(async () => {
  await browser?.close();
  await lab?.stop();
});

it('draws both pies when Shift+Enter is pressed down the food tutorial', async () => {
  const { page } = browser;
  await page.goto(lab.urlOf('food.ipynb'));
  await page.getByText('TypeScript (typespark) | Idle').waitFor({ timeout: 60_000 });
  await page.locator('.jp-Cell .jp-InputPrompt').first().click();
  for (let count = 0; count < cleared.cells.length; count++) await page.keyboard.press('Shift+Enter');

  const pies = page.locator('.typespark-chart .js-plotly-plot');
  await pies.nth(1).locator('.slicetext').first().waitFor({ timeout: 120_000 });
  await screenshot(page, 'food-tutorial');
  const labels = (index) => pies.nth(index).locator('text.slicetext').allTextContents();
  const named = (names) => names.map((name) => expect.stringMatching(new RegExp(`^${name} \\d+\\.\\d%$`)));
  expect((await labels(0)).sort()).toEqual(
    named(['Fail', 'No Entry', 'Out of Business', 'Pass', 'Pass w/ Conditions']),
  );
  expect(await labels(1)).toEqual(named(['True positive', 'False positive', 'True negative', 'False negative']));
  expect(
    await pies
      .nth(1)
      .locator('path.surface')
      .first()
      .evaluate((slice) => slice.style.fill),
  ).toBe('rgb(64, 224, 208)');
  expect(await page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()).toBe(0);

  await pies.nth(1).locator('path.surface').nth(2).hover({ force: true });
  await expect.poll(() => pies.nth(1).locator('.hovertext').textContent()).toContain('True negative');
});

it('shows the saved pies as images while the notebook is untrusted', async () => {
  const { page } = browser;
  await page.goto(`${lab.urlOf('saved.ipynb')}&reset`);
  const images = page.locator('img[alt^="Pie chart"]');
  await images.nth(1).waitFor({ timeout: 60_000 });
  await screenshot(images.first(), 'food-pie-still');
  expect(await images.evaluateAll((all) => all.map((image) => image.naturalWidth))).toEqual([1020, 1020]);
});

it('runs the food tutorial in Notebook 7, with live charts, and saves it with half an emoji in an output', async () => {
  const { page } = browser;
  await page.goto(`${lab.base}notebooks/classic.ipynb?token=${lab.token}`);
  await page.getByText('TypeScript (typespark)').waitFor({ timeout: 60_000 });
  await page.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]').waitFor();
  await page.locator('.jp-CodeCell .cm-content').first().click();
  for (let count = 0; count <= cleared.cells.length; count++) await page.keyboard.press('Shift+Enter');
  await page
    .locator('.typespark-chart .js-plotly-plot')
    .nth(1)
    .locator('.slicetext')
    .first()
    .waitFor({ timeout: 120_000 });
  await page.getByText('only showing top 1 row').waitFor();
  await screenshot(page, 'notebook-7');
  expect(await page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()).toBe(0);

  await page.keyboard.press('Control+s');
  await expect
    .poll(() => readFileSync(join(folder, 'classic.ipynb'), 'utf8'), { timeout: 20_000 })
    .toContain('Loved the pizza \uFFFD...');
});
