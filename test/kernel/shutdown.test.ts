import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { isAlive, startKernel } from '../support/kernel.js';
import { IS_WINDOWS, IS_WINE, WAIT_FOR_EVER, nodeCommand, temporaryFolderIs, unless } from '../support/platform.js';
import { PROJECT } from '../support/shared.js';

const MAKE_SCRATCH = `
  import { mkdirSync } from 'node:fs';
  mkdirSync(process.env.TMPDIR + '/' + process.env.TYPESPARK_SCRATCH_PREFIX + '-spill');
  await spark.range(10).count();
  process.pid`;

it.each([
  ['idle', ''],
  ['busy', 'console.log("started"); for (;;);'],
])('leaves no process and no temporary file when it is %s', async (_, code) => {
  const temporary = folderWith();
  const notebook = await startKernel({ env: temporaryFolderIs(temporary) });
  const sessionPid = Number(await notebook.value(MAKE_SCRATCH));
  if (code) {
    const future = notebook.kernel.requestExecute({ code });
    future.done.catch(() => undefined);
    await new Promise((started) => (future.onIOPub = ({ header }) => header.msg_type === 'stream' && started()));
  }
  await notebook.shutDown();
  expect([notebook.process.exitCode, isAlive(sessionPid), readdirSync(temporary), readdirSync(notebook.cwd)]).toEqual([
    0,
    false,
    [],
    [],
  ]);
});

unless(
  IS_WINE,
  "Wine 8's taskkill has no /t",
  it,
)('ends a command that is running', async () => {
  const notebook = await startKernel();
  const future = notebook.kernel.requestExecute({
    code: `!${nodeCommand(`console.log('' + process.pid); ${WAIT_FOR_EVER}`)}`,
  });
  future.done.catch(() => undefined);
  const pid = await new Promise(
    (started) => (future.onIOPub = ({ content }) => content.text && started(Number(content.text))),
  );
  expect(isAlive(pid)).toBe(true);
  await notebook.shutDown();
  await expect.poll(() => isAlive(pid)).toBe(false);
});

it.each(['0', "console.log('started'); for (;;);"])('lets the session tidy up after %s', async (code) => {
  const notebook = await startKernel();
  await notebook.run("process.on('exit', () => require('node:fs').writeFileSync('left', '')); 0");
  const future = notebook.kernel.requestExecute({ code });
  future.done.catch(() => undefined);
  await new Promise((started) => (future.onIOPub = ({ content }) => (content.text || content.data) && started()));
  await notebook.shutDown();
  expect(readdirSync(notebook.cwd)).toEqual(['left']);
});

it('outlives a lost session when the temporary folder is missing', async () => {
  const notebook = await startKernel({ env: temporaryFolderIs(join(folderWith(), 'missing')) });
  expect(await notebook.fail('process.exit(3)')).toMatch(/^SessionLost/);
  expect(await notebook.value('await spark.range(2).count()')).toBe('2');
  await notebook.shutDown();
  expect(notebook.process.exitCode).toBe(0);
});

unless(
  IS_WINDOWS,
  'Windows has no permission bits',
  it,
)('spills into a folder that only its owner can read', async () => {
  const temporary = folderWith();
  const notebook = await startKernel({ env: temporaryFolderIs(temporary) });
  await notebook.run('await spark.range(2).count()');
  expect(readdirSync(temporary).map((name) => statSync(join(temporary, name)).mode & 0o777)).toEqual([0o700]);
  await notebook.shutDown();
});

const START_CHILD = `console.log(process.pid, require('node:child_process').spawn(process.execPath, ['-e', '${WAIT_FOR_EVER}']).pid)`;

it('leaves no orphan when the supervisor is killed while a cell is busy', async () => {
  const notebook = await startKernel();
  const pids = (await notebook.run(START_CHILD)).stdout.split(' ').map(Number);
  const future = notebook.kernel.requestExecute({ code: 'console.log("started"); for (;;);' });
  future.done.catch(() => undefined);
  await new Promise((started) => (future.onIOPub = ({ header }) => header.msg_type === 'stream' && started()));
  notebook.process.kill('SIGKILL');
  await expect.poll(() => pids.map(isAlive), { timeout: 10_000 }).toEqual([false, false]);
  notebook.kernel.dispose();
});

it('leaves no orphan when the front end is killed', async () => {
  const client = (name) => JSON.stringify(pathToFileURL(join(PROJECT, 'dist/kernel/client', name)).href);
  const script = `
    import { launchKernel } from ${client('launch.js')};
    import { executeCell } from ${client('execute.js')};
    console.debug = () => {};
    const { kernel, process: supervisor } = await launchKernel({ cwd: '.' });
    const { outputs } = await executeCell(kernel, { code: ${JSON.stringify(START_CHILD)} });
    kernel.requestExecute({ code: 'for (;;);' });
    console.log(supervisor.pid, outputs[0].text);`;
  const frontEnd = spawn(process.execPath, ['front-end.mjs'], { cwd: folderWith({ 'front-end.mjs': script }) });
  const pids = String(await once(frontEnd.stdout, 'data'))
    .split(' ')
    .map(Number);
  frontEnd.kill('SIGKILL');
  await expect.poll(() => pids.map(isAlive), { timeout: 10_000 }).toEqual([false, false, false]);
});
