import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { spellingsOf } from '../../magics/magic.js';
import { MAGICS } from '../../magics/registry.js';
import { useKernel } from '../support/kernel.js';
import { IS_WINDOWS, unless } from '../support/platform.js';
import { PROJECT } from '../support/shared.js';

const notebook = useKernel();

it("lists a scope's variables with %who", async () => {
  expect((await notebook.run('%who')).stdout).toBe('There are no variables yet.\n');
  await notebook.run("const b = 1, a = 'x', frame = spark.range(1); type NoValue = 1;");
  const listed = async (code) => (await notebook.run(code)).stdout;
  expect(await listed('%who')).toBe('a\tb\tframe\n');
  expect(await listed('%who number DataFrame')).toBe('b\tframe\n');
  expect(await listed('%%local\nconst here = 1\n%who')).toBe('here\n');
});

it.each(['%time const timed = 2; timed', '%%time\nconst timed = 2;\ntimed', '%%local\n%time 2'])(
  'times %j and gives its value',
  async (code) => {
    const cell = await notebook.run(code);
    expect([cell.text, cell.stdout]).toEqual([
      '2',
      expect.stringMatching(/^CPU times: user .*\nWall time: [\d.]+ [mµ]?s\n$/),
    ]);
  },
);

it('times %%sql', async () => {
  const cell = await notebook.run('%%time\n%%sql\nSELECT 42');
  expect([cell.text, cell.stdout]).toEqual([expect.stringContaining('42'), expect.stringContaining('Wall time')]);
});

it.each([
  ['%%html\n<b>a</b>\n%who', 'text/html', '<b>a</b>\n%who'],
  ['%%markdown\n    code\n# Title?', 'text/markdown', '    code\n# Title?'],
])('shows the body of %j', async (code, type, content) => {
  expect((await notebook.run(code)).displays[0][type]).toBe(content);
});

it('accepts %matplotlib inline, and does nothing', async () => {
  expect((await notebook.run('%matplotlib inline')).outputs).toEqual([]);
});

describe('!command', () => {
  const inPosixShell = unless(IS_WINDOWS, 'test/windows has those of cmd.exe', it);

  inPosixShell('runs in order with the code around it, and reports a failure without ending the cell', async () => {
    const cell = await notebook.run("console.log('a')\n!echo it\\'s \\\n  b\n!exit 3\nconsole.log('c')");
    expect([cell.stdout, cell.stderr]).toEqual(["a\nit's b\nc\n", 'The command ended with exit code 3.\n']);
  });

  inPosixShell("passes a variable's value as one word of text", async () => {
    const word = `a b'; echo "$(echo c)" *`;
    const { stdout } = await notebook.run(
      `const word = ${JSON.stringify(word)}\n!printf '%s\\n' {word} "<$word>" '{word}' '$word' {other}`,
    );
    expect(stdout).toBe(`${word}\n<${word}>\n${word}\n$word\n{other}\n`);
  });

  it.each([
    ['let done = false', '!done', 'true'],
    ['', 'const ready = true;\n!ready', 'false'],
    ['', '!Array.isArray(1)', 'true'],
    ['', '!(1 > 2)', 'true'],
    ['', '!!1', 'true'],
    ['', '!"a/b".includes("/")', 'false'],
    ['', 'const text = `\n!ls\n%who\nb?`; text.length', '12'],
    ['const divisor = 4', '7\n%divisor', '3'],
    ['', '7\n% 4', '3'],
    ['', 'done?\n1 : 2', '2'],
  ])('is not seen after %j in %j', async (first, code, value) => {
    await notebook.run(first);
    expect(await notebook.value(code)).toBe(value);
  });
});

it('pages the docs of name?', async () => {
  await notebook.run('/** Halves. */ function half(n: number) { return n / 2; }');
  const paged = async (code) => (await notebook.run(code)).reply.payload[0].data['text/plain'];
  expect(await paged('half?')).toBe('function half(n: number): number\n\nHalves.');
  expect(await paged('?Math.max')).toContain('larger');
  expect(await paged('%%local\ndfd.concat?')).toContain('concat');
  expect(await paged('%%sql?')).toContain('--output');
  expect(await notebook.fail('nothing?')).toContain('no variable nothing');
});

it('has every magic and flag in %%help and in the docs', async () => {
  const { result } = await notebook.run('%%help');
  const docs = readFileSync(join(PROJECT, 'docs/magics.md'), 'utf8');
  const words = MAGICS.flatMap((magic) => [
    spellingsOf(magic)[0],
    ...Object.keys(magic.flags).map((long) => `--${long}`),
  ]);
  expect(words).toEqual(expect.arrayContaining(['%%send_to_spark', '--samplefraction']));
  for (const text of [result['text/plain'], result['text/html'], docs])
    expect(words.filter((word) => !text.includes(word))).toEqual([]);
});
