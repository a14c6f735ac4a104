import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { isAlive, startKernel } from '../support/kernel.js';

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
  const notebook = await startKernel({ env: { TMPDIR: temporary } });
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
