import { describe, expect, it } from 'vitest';
import { FrameReader, framesOf } from '../../kernel/session/output-frames.js';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel({ env: { NODE_OPTIONS: '--max-old-space-size=400' } });
const texts = ({ outputs }) => outputs.map(({ text, data }) => text ?? data['text/plain']);

function watchOutput() {
  const heard = [];
  notebook.kernel.iopubMessage.connect((_, message) => heard.push(message));
  return heard;
}

it('delivers 100,000 lines, in order with displays', async () => {
  const cell = await notebook.run(
    'for (let n = 0; n < 1e5; n++) { if (n % 25_000 === 0) display(-n); console.log(n); }',
  );
  const block = (from) => [
    from === 0 ? '-0' : `-${from}`,
    Array.from({ length: 25_000 }, (_, n) => `${from + n}\n`).join(''),
  ];
  expect(texts(cell)).toEqual([0, 25_000, 50_000, 75_000].flatMap(block));
});

it("delivers child processes' output, in order with the cell's own", async () => {
  const cell = await notebook.run(`
    import { execSync } from 'node:child_process';
    import { writeSync } from 'node:fs';
    console.log('a'); execSync('echo b', { stdio: 'inherit' }); console.log('c'); writeSync(1, 'é\\n'); console.log('d');
    execSync('echo e >&2', { stdio: 'inherit' });`);
  expect([cell.stdout, cell.stderr]).toEqual(['a\nb\nc\né\nd\n', 'e\n']);
});

it('separates messages from plain text wherever a pipe cuts them', () => {
  const long = 'é'.repeat(5000);
  const bytes = Buffer.concat([Buffer.from('a\0é'), ...framesOf(long), Buffer.from('b'), ...framesOf('short')]);
  for (const size of [1, 7, 4096]) {
    let heard = '';
    const reader = new FrameReader({ onText: (text) => (heard += text), onMessage: (text) => (heard += `<${text}>`) });
    for (let start = 0; start < bytes.length; start += size) reader.read(bytes.subarray(start, start + size));
    expect(heard).toBe(`a\0é<${long}>b<short>`);
  }
});

it('cuts endless text at its limits, says so, and still shows the result', async () => {
  const lines = await notebook.run('for (let n = 0; n < 700; n++) process.stdout.write("x\\n".repeat(999)); 1');
  expect([lines.stdout.length, lines.stderr, lines.text]).toEqual([1e6, expect.stringContaining('500,000 lines'), '1']);
  const wide = await notebook.run('for (let n = 0; n < 30; n++) process.stdout.write("x".repeat(999_999));');
  expect([wide.stdout.length, wide.stderr]).toEqual([2e7, expect.stringContaining('20,000,000 characters')]);
  expect((await notebook.run('console.log("next")')).stdout).toBe('next\n');
});

it('cuts endless displays', async () => {
  const cell = await notebook.run('for (let n = 0; n < 21_000; n++) display(n);');
  expect([cell.displays.length, cell.stderr]).toEqual([20_000, expect.stringContaining('20,000 displays')]);
});

it('lets a value display itself, at once or later', async () => {
  const cell = await notebook.run(`
    const DISPLAY = Symbol.for('Jupyter.display');
    display({ [DISPLAY]: async () => ({ 'image/png': Uint8Array.of(1, 2, 3) }) });
    ({ [DISPLAY]: () => ({ 'text/html': '<i>own</i>' }) })`);
  expect([cell.displays, cell.result]).toEqual([[{ 'image/png': 'AQID' }], { 'text/html': '<i>own</i>' }]);
  expect(await notebook.fail('({ [DISPLAY]: () => "text" })')).toContain('keys are MIME types');
});

it('updates a display, from a later cell too, and clears output', async () => {
  const first = await notebook.run('const handle = display(0); for (let n = 1; n <= 1000; n++) handle.update(n);');
  expect(texts(first)).toEqual(['1000']);
  const heard = watchOutput();
  await notebook.run("handle.update('later')");
  expect(heard.find(({ header }) => header.msg_type === 'update_display_data').content.data).toEqual({
    'text/plain': "'later'",
  });
  const cleared = await notebook.run(
    "import { clearOutput } from 'typespark/display'; for (let n = 0; n < 99; n++) { clearOutput(true); console.log(n); }",
  );
  expect(cleared.stdout).toBe('98\n');
});

it('sends late output to the cell whose code made it', async () => {
  const heard = watchOutput();
  await notebook.run("let release; void new Promise((done) => (release = done)).then(() => console.log('late'));");
  expect((await notebook.run('release()')).stdout).toBe('');
  const parentOf = (find) => heard.find(({ content }) => find(content)).parent_header.msg_id;
  expect(parentOf(({ text }) => text === 'late\n')).toBe(parentOf(({ code }) => code?.startsWith('let release')));
});

describe('errors', () => {
  it('shows a stray rejection and a throw in a timer, and loses nothing', async () => {
    const cell = await notebook.run(`
      const safe = 1;
      void Promise.reject(new Error('rejected'));
      setTimeout(() => { throw new Error('timed'); });
      await new Promise((done) => setTimeout(done, 50));`);
    expect(cell.stderr).toMatch(/Uncaught .*rejected\n.*:3:27[^]*Uncaught .*timed\n.*:4:32/);
    expect(await notebook.value('safe')).toBe('1');
  });

  it.each([
    ['throw "text"', /^Error: 'text' was thrown\n +at In\[\d+\]:1:1/],
    [
      'const n: number = 1;\n  await require("node:fs/promises").readFile("/no/such")',
      /ENOENT.*\n +at In\[\d+\]:2:3\n +2 \|/,
    ],
    ['1;\nspark.sql("SELECT 1 div 0").show()', /DIVIDE_BY_ZERO[^]*at In\[\d+\]:2:1\n/],
    ['%%local\n%matplotlib inline\nconst é: any = null; await 1; é.x', /reading 'x'\)\n +at In\[\d+\]:3:33\n/],
    ['const notOne: any = 1; notOne()', /^TypeError: notOne is not a function/],
    ['throw new Error("outer", { cause: new RangeError("inner") })', /outer[^]*Caused by RangeError: inner/],
    ['const again = (): number => again() + 1; again()', /^RangeError(.*\n){2,6}.*$/],
  ])('points at the place as typed in %j', async (code, pattern) => {
    const traceback = await notebook.fail(code);
    expect(traceback).toMatch(pattern);
    expect(traceback).not.toMatch(/dist\/|node:internal|__scope/);
  });

  it("gives a caught error's stack the places as typed", async () => {
    expect((await notebook.run('type T = 1;\n\nconsole.log(new Error("e").stack)')).stdout).toMatch(
      /^Error: e\n +at In\[\d+\]:3:13\n/,
    );
  });

  it.each([
    ['process.exit(0)', 'ended with exit code 0'],
    ['process.kill(process.pid, "SIGSEGV"); await new Promise(() => {})', 'was ended by SIGSEGV'],
    ['const all = []; for (;;) all.push(new Array(1e6).fill(0.5));', 'ran out of memory'],
  ])('says what %s lost, and starts afresh', async (code, how) => {
    await notebook.attempt('process.exit()');
    await notebook.run('const precious = 1');
    const cell = await notebook.attempt(`console.log('last words'); ${code}`);
    expect([cell.stdout, cell.stderr]).toEqual(['last words\n', '']);
    expect(cell.error).toMatch(new RegExp(String.raw`${how}.*variables \(precious\).*lost`));
    expect(await notebook.value('typeof (globalThis as any).precious')).toBe("'undefined'");
  });

  it('tells the next cell of a session that ended between cells', async () => {
    const pid = Number(await notebook.value('const gone = 1; process.pid'));
    process.kill(pid, 'SIGKILL');
    await new Promise((done) => setTimeout(done, 700));
    expect((await notebook.run('1')).stderr).toMatch(/^Before this cell: .*SIGKILL.*\(gone\)/);
  });
});
