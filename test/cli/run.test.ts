import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { notebookOf } from '../support/notebooks.js';
import { PROJECT } from '../support/shared.js';

/** With an empty PATH, so that there is no Python. */
async function run(notebook, args, { files = {}, onProgress } = {}) {
  const cwd = folderWith({ 'in.ipynb': notebook, ...files });
  const child = spawn(process.execPath, [join(PROJECT, 'dist/cli/main.js'), 'run', 'in.ipynb', ...args], {
    cwd,
    env: { ...process.env, PATH: folderWith() },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (printed[name] += text));
  child.stderr.on('data', () => onProgress?.(printed.stderr, child));
  const [status] = await once(child, 'close');
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { status, ...printed, read, outputs: () => JSON.parse(read('out.ipynb')).cells.map(({ outputs }) => outputs) };
}

const stream = (text) => ({ output_type: 'stream', name: 'stdout', text });

it('prints outputs and progress, with parameters in place of their defaults', async () => {
  const notebook = notebookOf(
    {
      code: "const city = 'Rome', year = '2000'; const limit = 1; let id: bigint; const kept = 2;",
      tags: ['parameters'],
    },
    'console.log(city, [year], limit + kept, id)',
  );
  const params = ['city=a"b=`${c}`', 'year=2015', 'limit=40', 'id=9007199254740993'].flatMap((text) => [
    '--param',
    text,
  ]);
  const { status, stdout, stderr, read } = await run(notebook, params);
  expect([status, stdout, read('in.ipynb')]).toEqual([0, "a\"b=`${c}` [ '2015' ] 42 9007199254740993n\n", notebook]);
  expect(stderr).toMatch(/^\[1\/3\] const city.*\n\[2\/3\] .*\n\[3\/3\] console.log.* s\)\n$/);
});

it('stops at a failing cell, keeps what ran, and leaves no output of an earlier run', async () => {
  const notebook = notebookOf(
    "const handle = display('before')",
    { code: "handle.update('after'); throw new Error('expected')", tags: ['raises-exception'] },
    "console.log('half'); throw new Error('<b>broken')",
    { code: "console.log('never')", outputs: [stream('stale')] },
  );
  const { status, stderr, outputs, read } = await run(notebook, ['--output', 'out.ipynb', '--html', 'new/out.html']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/<b>broken[^]*stopped at code cell 3 of 4/)]);
  expect(outputs()).toMatchObject([
    [{ data: { 'text/plain': "'after'" } }],
    [{ evalue: 'expected' }],
    [stream('half\n'), { evalue: '<b>broken' }],
    [],
  ]);
  expect(read('new/out.html')).toMatch(/stopped at code cell 3 of 4[^]*half[^]*&#60;b&#62;broken/);
});

it('keeps what ran when it is told to stop', async () => {
  const onProgress = (text, child) => text.includes('[2/3]') && !child.killed && child.kill('SIGINT');
  const notebook = notebookOf(
    "console.log('kept')",
    'await new Promise((resolve) => setTimeout(resolve, 600_000))',
    '1',
  );
  const { status, outputs } = await run(notebook, ['--output', 'out.ipynb'], { onProgress });
  expect([status, outputs()[0], outputs()[2]]).toEqual([130, [stream('kept\n')], []]);
});

it('fails, and does not wait, at a cell that asks for input', async () => {
  expect((await run(notebookOf("import { input } from 'typespark/display'; await input('Name?')"), [])).status).toBe(1);
});

it('reports saved outputs, with images and formulas inside the file and no code', async () => {
  const notebook = notebookOf(
    { markdown: '# Sales & more\n![](a%20b.svg) $x^2$ costs $5 and $6' },
    { code: 'hiddenCall()', outputs: [stream(['10%\r', '\u001b[31m100%\u001b[0m <i>\n'])] },
    { code: '1', tags: ['remove-cell'], outputs: [stream('removed')] },
  );
  const { status, read } = await run(notebook, ['--no-execute', '--hide-code', '--html', 'out.html'], {
    files: { 'a b.svg': '<svg/>' },
  });
  const html = read('out.html');
  expect(status).toBe(0);
  for (const part of [
    '<title>Sales &#38; more',
    `base64,${btoa('<svg/>')}`,
    '<msup>',
    'costs $5 and $6',
    'red-fg">100%</span> &#60;i',
  ])
    expect(html).toContain(part);
  expect(html).not.toMatch(/hiddenCall|removed|10%|plotly/);
});

it.each([
  ['{', [], 'cannot be read as a notebook'],
  ['{}', [], 'not a Jupyter notebook'],
  [notebookOf('1').replace('"language":"typescript"', '"language":"python"'), [], 'is a python notebook'],
  [notebookOf('1'), ['--no-execute'], 'Add --html'],
  [notebookOf('1'), ['--html', 'in.ipynb'], 'would overwrite'],
  [notebookOf('1'), ['--output', '.'], 'is a folder'],
  [notebookOf('1'), ['--param', 'a;b=1'], 'NAME=VALUE'],
  [notebookOf('const year = 1'), ['--param', 'year=2'], 'tag "parameters"'],
  [notebookOf({ code: 'const year = 1', tags: ['parameters'] }), ['--param', 'yeer=2'], 'has no yeer'],
])('refuses mistake %# before it runs anything', async (notebook, args, message) => {
  expect(await run(notebook, args)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
