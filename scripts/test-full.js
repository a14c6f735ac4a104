// The quick tests, the full ones, and the kernel's on other Nodes. `--skip-quick` is for after `npm test`.
import { parseArgs } from 'node:util';
import { run } from './project.js';

const { values, positionals: files } = parseArgs({
  options: { 'skip-quick': { type: 'boolean' } },
  allowPositionals: true,
});
const projects = values['skip-quick'] ? ['full'] : ['quick', 'full'];
run(process.execPath, [
  'node_modules/vitest/vitest.mjs',
  'run',
  ...projects.map((name) => `--project=${name}`),
  ...files,
]);
if (files.length === 0) run(process.execPath, ['scripts/test-nodes.js']);
