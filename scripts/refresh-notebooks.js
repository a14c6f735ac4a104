// Runs the tutorials on the sample data, and saves them with their outputs.
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { executeCell } from '../dist/kernel/client/execute.js';
import { launchKernel } from '../dist/kernel/client/launch.js';
import { root } from './project.js';

const folder = join(root, 'notebooks');

for (const name of readdirSync(folder).filter((file) => file.endsWith('.ipynb'))) {
  const notebook = JSON.parse(readFileSync(join(folder, name), 'utf8'));
  // A tutorial may write files, and must not meet those of an earlier run.
  const cwd = mkdtempSync(join(tmpdir(), 'typespark-notebook-'));
  const { kernel, shutDown } = await launchKernel({ cwd, env: { ...process.env, TYPESPARK_STORAGE_ROOT: '' } });
  try {
    for (const cell of notebook.cells.filter(({ cell_type }) => cell_type === 'code')) {
      const { reply, outputs } = await executeCell(kernel, { code: cell.source.join('') });
      if (reply.status !== 'ok') throw new Error(`${name}: ${reply.traceback.join('\n')}`);
      Object.assign(cell, { execution_count: reply.execution_count, outputs });
    }
    notebook.metadata.language_info = (await kernel.info).language_info;
  } finally {
    await shutDown();
    rmSync(cwd, { recursive: true, force: true });
  }
  writeFileSync(join(folder, name), `${JSON.stringify(notebook, undefined, 1)}\n`);
}
