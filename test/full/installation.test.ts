import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { PROJECT } from '../support/shared.js';

const run = (command, args, cwd, env = {}) =>
  String(execFileSync(command, args, { cwd, env: { ...process.env, ...env }, stdio: 'pipe' }));
const install = (cwd, ...args) => run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...args], cwd);
const SCRIPT = `import { SparkSession } from 'typespark';
import * as F from 'typespark/functions';
const spark = SparkSession.builder.getOrCreate();
const count: number = await spark.range(5).where(F.col('id').gt(1)).count();
console.log(count);
`;

let project, prefix;

function runTutorial(root) {
  const folder = folderWith();
  run(
    process.execPath,
    [join(root, 'dist/cli/main.js'), 'run', join(root, 'notebooks/hvac.ipynb'), '--output', 'ran.ipynb'],
    folder,
  );
  return readFileSync(join(folder, 'ran.ipynb'), 'utf8');
}

beforeAll(() => {
  // A git URL builds the package, as a user's would. Packing that gives the file, with no second build.
  project = folderWith({ 'package.json': '{ "type": "module" }', 'script.ts': SCRIPT });
  install(project, `git+${pathToFileURL(PROJECT)}`);
  const packed = folderWith();
  run('npm', ['pack', '--ignore-scripts', '--pack-destination', packed], join(project, 'node_modules/typespark'), {
    npm_config_ignore_scripts: 'true',
  });
  prefix = folderWith();
  install(packed, '--global', '--prefix', prefix, join(packed, readdirSync(packed)[0]));
}, 900_000);

it('installs from a git URL, where a script type-checks, runs and exits by itself', () => {
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node', '--skipLibCheck'];
  run(process.execPath, ['node_modules/typescript/bin/tsc', ...options, 'script.ts'], project);
  expect(run(process.execPath, ['script.js'], project)).toBe('3\n');
});

it('installs globally from the packed file, runs a tutorial, and gives the user copies of them', () => {
  expect(runTutorial(join(prefix, 'lib/node_modules/typespark'))).toContain('only showing top 20 rows');
  const [folder, tools] = [folderWith(), folderWith()];
  writeFileSync(join(tools, 'jupyter-lab'), '#!/bin/sh\necho "$@"\n', { mode: 0o755 });
  const printed = run(join(prefix, 'bin/typespark'), ['lab'], folder, {
    PATH: `${tools}:${process.env.PATH}`,
    JUPYTER_DATA_DIR: folderWith(),
  });
  expect([printed, readdirSync(join(folder, 'typespark-tutorials'))]).toEqual([
    expect.stringContaining('typespark-tutorials'),
    expect.arrayContaining(['hvac.ipynb']),
  ]);
});

it('registers a kernel that says how to repair itself once the package has gone', () => {
  const data = folderWith();
  run(join(prefix, 'bin/typespark'), ['install'], prefix, { JUPYTER_DATA_DIR: data });
  const [node, ...args] = JSON.parse(readFileSync(join(data, 'kernels/typespark/kernel.json'), 'utf8')).argv;
  renameSync(join(prefix, 'lib'), join(prefix, 'gone'));
  expect(spawnSync(node, args, { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no longer at.*typespark install/s),
  });
});
