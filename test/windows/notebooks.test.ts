import { execFile } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { folderWith } from '../support/files.js';
import { startKernel } from '../support/kernel.js';
import { readNotebook } from '../support/notebooks.js';
import { PROJECT } from '../support/shared.js';

it('runs the food tutorial from a folder with blanks and accents, and draws its charts', async () => {
  const folder = join(folderWith({ 'Mes données (2)/keep': '' }), 'Mes données (2)');
  copyFileSync(join(PROJECT, 'notebooks/food-inspections.ipynb'), join(folder, 'food.ipynb'));
  const args = [join(PROJECT, 'dist/cli/main.js'), 'run', 'food.ipynb', '--output', 'ran.ipynb', '--html', 'ran.html'];
  await promisify(execFile)(process.execPath, args, { cwd: folder });
  const score = (notebook) => /\d+ of \d+ predictions are right/.exec(JSON.stringify(notebook))[0];
  const ran = JSON.parse(readFileSync(join(folder, 'ran.ipynb'), 'utf8'));
  expect(score(ran)).toBe(score(readNotebook('food-inspections')));
  expect(JSON.stringify(ran).match(/data:image\/png;base64,\w{20}/g)).toHaveLength(2);
}, 300_000);

it('warns once of a slip in tsconfig.json, and runs the cell', async () => {
  const notebook = await startKernel({ files: { 'tsconfig.json': '{ "compilerOptions": { "strict" true ' } });
  onTestFinished(() => notebook.shutDown());
  const [first, second] = [await notebook.run('1'), await notebook.run('2')];
  expect([first.text, first.stderr, second.stderr]).toEqual(['1', expect.stringMatching(/^tsconfig.json: /), '']);
});
