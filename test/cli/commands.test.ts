import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { PROJECT } from '../support/shared.js';

const MAIN = join(PROJECT, 'dist/cli/main.js');

/** With an empty PATH, so that there is no Python. */
const typespark = (args, env = {}) =>
  spawnSync(process.execPath, [MAIN, ...args], {
    encoding: 'utf8',
    env: { ...process.env, PATH: folderWith(), ...env },
  });
const specIn = (folder) => JSON.parse(readFileSync(join(folder, 'kernel.json'), 'utf8'));

it('installs the kernelspec and plotly.js for the user, with no Python', () => {
  const data = folderWith();
  expect(typespark(['install'], { JUPYTER_DATA_DIR: data }).status).toBe(0);
  expect(specIn(join(data, 'kernels/typespark'))).toMatchObject({
    argv: [
      process.execPath,
      '--v8-pool-size=1',
      join(data, 'kernels/typespark/launch.mjs'),
      'kernel',
      '{connection_file}',
    ],
    language: 'typescript',
  });
  expect(existsSync(join(data, 'kernels/typespark/plotly.min.js'))).toBe(true);
});

it("takes ipykernel's flags", () => {
  const [prefix, environment] = [folderWith(), folderWith()];
  typespark(['install', '--prefix', prefix, '--name', 'Mine', '--display-name', 'My kernel']);
  typespark(['install', '--sys-prefix'], { VIRTUAL_ENV: environment });
  expect(specIn(join(prefix, 'share/jupyter/kernels/mine')).display_name).toBe('My kernel');
  expect(specIn(join(environment, 'share/jupyter/kernels/typespark')).language).toBe('typescript');
});

it.each([
  [['install', '--name', '../x'], /kernel's name/],
  [['instal'], /`install`/],
  [['kernel', 'no-such.json'], /connection file no-such.json/],
  [['lab'], /Python is missing/],
])('fails plainly on %j', (args, message) => {
  expect(typespark(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
