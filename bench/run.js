// Measures typespark beside its peers. Arguments name the groups to run; with none, all run.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { HAS_REAL_DATA, installPeers } from './peers.js';

const GROUPS = [
  'kernels',
  'food',
  'queries',
  'everyday',
  'functions',
  'tpc',
  'files',
  'text',
  'fits',
  'boosting',
  'growth',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : GROUPS;
const unknown = chosen.find((name) => !GROUPS.includes(name));
if (unknown) throw new Error(`There is no benchmark ${unknown}. There are ${GROUPS.join(', ')}.`);

installPeers();
console.log(`${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.versions.node}\n`);
if (!HAS_REAL_DATA)
  console.log(
    'There is no ../shared, so the data is generated and smaller, and the figures are not those of the docs.\n',
  );
console.log('| work | typespark | peer | ratio | target |\n| --- | --- | --- | --- | --- |');
for (const name of chosen) {
  const folder = mkdtempSync(join(tmpdir(), 'typespark-bench-'));
  try {
    // A process of its own keeps one group's garbage out of the next one's time.
    const script = `await (await import(process.argv[1])).measure(process.argv[2])`;
    const args = ['--input-type=module', '--eval', script, import.meta.resolve(`./${name}.js`), folder];
    execFileSync(process.execPath, args, { stdio: 'inherit' });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
