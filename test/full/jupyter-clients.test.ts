import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { folderWith } from '../support/files.js';
import { isAlive } from '../support/kernel.js';
import { readNotebook } from '../support/notebooks.js';
import { PYTHON, withPythonTools } from '../support/outside-parts.js';
import { PROJECT } from '../support/shared.js';

const env = withPythonTools({ JUPYTER_DATA_DIR: folderWith(), PYTHONDONTWRITEBYTECODE: '1' });
const run = (command, args, cwd = folderWith()) => promisify(execFile)(command, args, { env, cwd });

beforeAll(() => run(process.execPath, [join(PROJECT, 'dist/cli/main.js'), 'install', '--user']));

it('passes every test of jupyter_kernel_test, and skips none', async () => {
  const { stderr } = await run(PYTHON, [join(import.meta.dirname, 'kernel_conformance.py')]);
  expect(stderr).toMatch(/Ran \d\d tests.*\n\nOK\n$/);
});

describe.each([
  ['jupyter execute', 'jupyter', ['execute', '--output=out.ipynb', 'in.ipynb']],
  ['papermill', 'papermill', ['in.ipynb', 'out.ipynb']],
])('under %s', (_, command, args) => {
  async function execute(notebook) {
    const cells = notebook.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell));
    const folder = folderWith({ 'in.ipynb': JSON.stringify({ ...notebook, cells }) });
    await run(command, args, folder);
    return JSON.parse(readFileSync(join(folder, 'out.ipynb'), 'utf8'));
  }

  /** The text of each cell's results, and all that it printed. */
  const shown = ({ cells }) =>
    cells.map(({ outputs = [] }) =>
      outputs
        .flatMap(({ output_type: type, text, data }) =>
          type === 'execute_result' ? Object.keys(data).sort() : (text ?? []),
        )
        .join('')
        .replace(/\d/g, '0'),
    );

  it.each(['food-inspections', 'hvac'])('the tutorial %s gives the outputs that are saved in it', async (name) => {
    const saved = readNotebook(name);
    const lines = (notebook) => shown(notebook).map((text) => text.split('\n').sort());
    expect(lines(await execute(saved))).toEqual(lines(saved));
  });

  // These two fit many models, so each runs under one client.
  const long = command === 'papermill' ? 'taxi-automl' : 'ml-tour';
  it(`the tutorial ${long} runs, and draws the charts that are saved in it`, async () => {
    const charts = ({ cells }) =>
      cells.map(({ outputs = [] }) => outputs.filter(({ data }) => data?.['application/vnd.plotly.v1+json']).length);
    const saved = readNotebook(long);
    expect(charts(saved)).toContain(1);
    const brief = JSON.stringify(saved).replace(
      'experimentTimeoutMinutes: 1,',
      'experimentTimeoutMinutes: 60, iterations: 3,',
    );
    expect(charts(await execute(JSON.parse(brief)))).toEqual(charts(saved));
  });

  it('a type error fails the run', async () => {
    const notebook = readNotebook('hvac');
    const cell = { ...notebook.cells.find(({ outputs }) => outputs), source: ['const n: number = "1"'] };
    await expect(execute({ ...notebook, cells: [cell] })).rejects.toThrow('is not assignable');
  });
});

it('lets a kernel outlive its launcher only when it is independent', async () => {
  const { stdout } = await run(PYTHON, [join(import.meta.dirname, 'launch-and-leave.py')]);
  const [dependent, independent] = JSON.parse(stdout);
  onTestFinished(() => void process.kill(independent));
  await expect.poll(() => isAlive(dependent), { timeout: 20_000 }).toBe(false);
  // Both look for their launcher once a second.
  await setTimeout(2500);
  expect(isAlive(independent)).toBe(true);
});

it('runs cells, completes and stops in jupyter console', async () => {
  const { stdout } = await run(PYTHON, [join(import.meta.dirname, 'drive-console.py')]);
  expect(stdout).toBe('finished\n');
});

it('passes typespark doctor', async () => {
  const { stdout } = await run(process.execPath, [join(PROJECT, 'dist/cli/main.js'), 'doctor']);
  expect(stdout).toMatch(/^ok +JupyterLab +4\.[^]*^ok +Kernel typespark .* ran a query[^]*No fault was found/m);
});
