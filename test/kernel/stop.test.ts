import { setTimeout } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { isAlive, useKernel } from '../support/kernel.js';
import { IS_WINDOWS, IS_WINE, WAIT_FOR_EVER, nodeCommand, unless } from '../support/platform.js';

const notebook = useKernel({
  files: {
    'poll.ts':
      "import { setTimeout } from 'node:timers/promises';\nexport async function poll(tick: () => void) { for (;;) { await setTimeout(5); tick(); } }",
  },
});

beforeAll(() =>
  notebook.run(`
    let ticks = 0;
    const sleep = (ms: number) => new Promise((done) => setTimeout(done, ms));
    import * as timers from 'node:timers/promises';
    import { poll } from './poll';
    import { GBTRegressor, Vectors } from 'typespark/ml';
    const point = (n: number) => ({ label: n % 7, features: Vectors.dense([Math.sin(n), Math.cos(3 * n)]) });
    const points = spark.createDataFrame(Array.from({ length: 20_000 }, (_, n) => point(n)));`),
);

it.each([
  ['a loop', 'for (;;) ticks++;'],
  ['a loop that prints', 'for (;;) console.log(ticks++);'],
  ['a loop after an await', 'await sleep(1); for (;;) ticks++;'],
  ['a loop that only awaits', 'for (;;) { await null; ticks++; }'],
  ['a loop in a timer', 'await new Promise(() => setTimeout(() => { for (;;) ticks++; }));'],
  ['a long timer', 'await sleep(1e6); ticks++;'],
  ['a loop that sleeps', 'for (;;) { await sleep(5); ticks++; }'],
  ['a loop that catches everything', 'for (;;) try { await timers.setTimeout(5); ticks++; } catch { ticks++; }'],
  ['a loop over an async iterator', 'for await (const _ of timers.setInterval(5)) ticks++;'],
  ['an interval', 'await new Promise(() => setInterval(() => ticks++, 5));'],
  ['the statement after a wait', 'timers.setTimeout(150); ticks++; await sleep(1e6);'],
  ["a loop in the user's file", 'await poll(() => ticks++);'],
  ['a runaway regex', '/^(a+)+$/.test("a".repeat(60) + "b")'],
  // Windows has no signal for it: see the last test.
  ...(IS_WINDOWS ? [] : [['a blocking command', 'require("node:child_process").execSync("sleep 1000"); ticks++;']]),
  ['a display that never comes', 'display({ [Symbol.for("Jupyter.display")]: () => new Promise(() => {}) }); 1'],
])('ends %s, keeps the variables, and lets nothing run on', async (name, code) => {
  const cell = await notebook.stop(`const before = ${JSON.stringify(name)}; console.log('started'); ${code}`);
  expect(cell.error).toMatch(/^Interrupted/);
  const ticks = await notebook.value('ticks');
  const after = await notebook.run('await sleep(200); console.log(before.trim()); ticks');
  expect([after.stdout, after.stderr, after.text]).toEqual([`${name}\n`, '', ticks]);
});

it.each([
  ['a query', "await spark.range(1e13).filter('id % 7 = 9').count()"],
  [
    'the saving of a table',
    "await spark.createDataFrame(sc.parallelize([1]).map(() => { for (;;); }), 'n int').write.saveAsTable('t')",
  ],
  ['a fit', 'await new GBTRegressor({ maxIter: 1e6, stepSize: 0.001 }).fit(points)'],
  ['an RDD', 'await sc.parallelize([1]).map(() => { for (;;); }).count()'],
  [
    'an endless loop in a UDF',
    "await spark.range(1e6).select(F.udf(() => { for (;;); }, 'int')('id').alias('n')).agg(F.sum('n')).show()",
  ],
  ['a slow UDF', "await spark.range(1e11).select(F.udf((n) => n % 2, 'int')('id').alias('n')).agg(F.sum('n')).show()"],
])('ends %s, and the engine is left at rest and working', async (_, code) => {
  await notebook.run('spark.range(1).count()');
  expect((await notebook.stop(`console.log('started'); ${code}`, { wait: 500 })).error).toMatch(/^Interrupted/);
  const cell = await notebook.run(`
    const echo = F.udf((n) => { try { throw n; } catch { console.log(n); return n; } }, 'int');
    const [{ n }] = await spark.range(7, 8).select(echo('id').alias('n')).collect();
    let isAtRest = false;
    for (let tries = 0; tries < 50 && !isAtRest; tries++) {
      const usage = process.cpuUsage();
      await sleep(200);
      isAtRest = process.cpuUsage(usage).user < 5000;
    }
    [n, isAtRest]`);
  expect([cell.stdout, cell.text]).toEqual(['7\n', '[ 7, true ]']);
});

it('ends %%sql, and binds nothing', async () => {
  const running = notebook.attempt('%%sql -o unfinished\nSELECT count(*) FROM range(10000000000000) WHERE id % 7 = 9');
  await setTimeout(500);
  await notebook.control('interrupt_request');
  expect((await running).error).toMatch(/^Interrupted/);
  expect(await notebook.fail('unfinished')).toContain('Cannot find name');
});

it.each([
  ['a timer', 'await new Promise(() => setTimeout(() => { for (;;); }));'],
  ['a promise', 'await sleep(1); for (;;);'],
  [
    'nested contexts',
    'await new Promise(() => setImmediate(() => new hooks.AsyncResource("x").runInAsyncScope(() => { for (;;); })));',
  ],
])("ends a loop in %s while the user's async hook is on, which then still works", async (_, code) => {
  await notebook.run(`
    import * as hooks from 'node:async_hooks';
    let calls = 0, strays = 0;
    const count = () => void calls++, countStray = () => void strays++;
    const hook = hooks.createHook({ init: count, before: count, after: count }).enable();
    const storage = new hooks.AsyncLocalStorage<number>();
    process.on('uncaughtException', countStray); 0`);
  expect((await notebook.stop(`console.log('started'); ${code}`)).error).toMatch(/^Interrupted/);
  const after = await notebook.run(`
    calls = 0;
    const stored = await storage.run(7, () => sleep(5).then(() => storage.getStore()));
    hook.disable();
    process.off('uncaughtException', countStray);
    [calls > 0, stored, strays]`);
  expect([after.text, after.stderr]).toEqual(['[ true, 7, 0 ]', '']);
});

it('ends a shell command', async () => {
  expect((await notebook.stop(`!${nodeCommand("console.log('started'); setTimeout(() => {}, 20000)")}`)).error).toMatch(
    /^Interrupted/,
  );
});

unless(
  IS_WINE,
  "Wine 8's taskkill has no /t",
  it,
)('ends what a shell command started', async () => {
  const { stdout } = await notebook.stop(
    `!${nodeCommand(`console.log('started ' + child_process.spawn(process.execPath, ['-e', '${WAIT_FOR_EVER}']).pid)`)}`,
  );
  await expect.poll(() => isAlive(Number(stdout.split(' ')[1]))).toBe(false);
});

it("runs finally blocks after an await, and leaves earlier cells' timers alone", async () => {
  await notebook.run('let beats = 0, closed = false; const heart = setInterval(() => beats++, 5);');
  await notebook.stop(
    "try { console.log('started'); for (;;) await timers.setTimeout(5); } finally { closed = true; }",
  );
  expect(await notebook.value('beats = 0; await sleep(100); clearInterval(heart); [closed, beats > 0]')).toBe(
    '[ true, true ]',
  );
});

unless(
  IS_WINDOWS,
  'Windows has no SIGINT to send',
  it,
)('answers SIGINT as it does the message, and ignores Stop when idle', async () => {
  await notebook.control('interrupt_request');
  const running = notebook.attempt('for (;;);');
  await setTimeout(300);
  notebook.process.kill('SIGINT');
  expect((await running).error).toMatch(/^Interrupted/);
});

it('offers to end the session when a cell cannot be stopped', async () => {
  const onMessage = (_, { content }) => content.text?.includes('Stop again') && notebook.control('interrupt_request');
  notebook.kernel.iopubMessage.connect(onMessage);
  const deaf = `process.on('SIGINT', () => {}); console.log('started'); ${WAIT_FOR_EVER}`;
  const cell = await notebook.stop(
    `require('node:child_process').execFileSync(process.execPath, ['-e', "${deaf}"], { stdio: 'inherit' })`,
  );
  expect(cell.error).toMatch(/second Stop.*\(ticks, .*lost/);
  expect(await notebook.value('1')).toBe('1');
});
