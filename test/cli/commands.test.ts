import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nodeLauncher } from '../../cli/launchers.js';
import { folderWith } from '../support/files.js';
import { IS_WINDOWS, temporaryFolderIs, unless } from '../support/platform.js';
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
      ...(IS_WINDOWS ? [process.execPath] : ['/bin/sh', join(data, 'kernels/typespark/node.sh')]),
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

unless(
  IS_WINDOWS,
  'the kernelspec names node.exe itself',
  describe,
)('once Node has moved', () => {
  const withNoSystemNode = (script) => script.replace(/\/(opt\/homebrew|usr\/local)\/bin/g, '/gone');
  const start = (env) => {
    const folder = folderWith({ 'node.sh': withNoSystemNode(nodeLauncher("/gone/it's v20/$(node)")) });
    return spawnSync('/bin/sh', [join(folder, 'node.sh'), '-p', '"a b"'], {
      encoding: 'utf8',
      env: { HOME: folder, ...env },
    });
  };

  it('the kernel starts on the Node of the PATH', () => {
    expect(start({ PATH: dirname(process.execPath) }).stdout).toBe('a b\n');
  });

  it("the kernel starts on one of nvm's that is new enough", () => {
    const nvm = folderWith({ 'versions/node/v16/bin/keep': '', 'versions/node/v99/bin/keep': '' });
    writeFileSync(join(nvm, 'versions/node/v16/bin/node'), '#!/bin/sh\nexit 1', { mode: 0o755 });
    writeFileSync(join(nvm, 'versions/node/v99/bin/node'), `#!/bin/sh\nexec "${process.execPath}" "$@"`, {
      mode: 0o755,
    });
    expect(start({ PATH: folderWith(), NVM_DIR: nvm }).stdout).toBe('a b\n');
  });

  it('the kernel says how to repair it when there is none', () => {
    expect(start({ PATH: folderWith() })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^Node is no longer at \/gone\/it's v20\/\$\(node\), .*typespark install/),
    });
  });
});

describe('doctor', () => {
  const SECRET = 'hunter2';
  const doctor = (data, env = {}) =>
    typespark(['doctor'], { JUPYTER_DATA_DIR: data, SPARK_REMOTE: `sc://127.0.0.1:1/;token=${SECRET}`, ...env });

  it('starts each kernel, names the remedy for those that fail, and shows no secret', () => {
    const data = folderWith();
    for (const name of ['typespark', 'moved', 'garbled'])
      typespark(['install', '--name', name], { JUPYTER_DATA_DIR: data });
    writeFileSync(
      join(data, 'kernels/moved/kernel.json'),
      JSON.stringify({ argv: [join(data, 'no-node')], env: { KEY: SECRET } }),
    );
    writeFileSync(join(data, 'kernels/garbled/kernel.json'), `{ "env": { "KEY": ${SECRET}`);
    const { status, stdout, stderr } = doctor(data);
    expect([status, stderr]).toEqual([1, '']);
    expect(stdout).toMatch(/^ok +DuckDB +v\d[^]*^ok +Variables .*SPARK_REMOTE/m);
    expect(stdout).toMatch(/^ok +Kernel typespark .* ran a query/m);
    expect(stdout).toMatch(/^FAULT Kernel moved .*ENOENT\n +Run "typespark install --name moved"/m);
    expect(stdout).toMatch(/^FAULT Kernel garbled .*malformed/m);
    expect(stdout).toMatch(/^FAULT JupyterLab +not found\n +Install Python/m);
    expect(stdout).not.toContain(SECRET);
  });

  it('finds that no kernel is registered, and that the temporary folder is missing', () => {
    const { stdout } = doctor(folderWith(), temporaryFolderIs(join(folderWith(), 'missing')));
    expect(stdout).toMatch(/^FAULT Temporary .*missing cannot be written[^]*^FAULT Kernel +none is registered\n +Run/m);
  });
});
