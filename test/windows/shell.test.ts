import { expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel({
  files: {
    'data/a b.txt': 'spaced',
    'data/plain.txt': 'plain',
    'arguments.cjs': 'console.log(JSON.stringify(process.argv.slice(2)))',
  },
});

async function argumentsOf(value, words) {
  const { stdout, stderr } = await notebook.run(
    `const value = ${JSON.stringify(value)}\n!"${process.execPath}" arguments.cjs ${words}`,
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

it('runs a command in order with the code around it, and reports a failure', async () => {
  const cell = await notebook.run("console.log('a')\n!echo it's \\\nb\n!exit 3\nconsole.log('c')");
  expect([cell.stdout, cell.stderr]).toEqual(["a\nit's b\r\nc\n", 'The command ended with exit code 3.\n']);
});

it.each([
  'plain',
  'two words',
  'a & echo b',
  'a | b > c',
  '(a) ^ b',
  "it's",
  'hello!',
  'é 漢',
  'C:\\a b\\',
  'C:\\a\\',
  '\\',
  '',
])('passes %j as one word of text, wherever it stands', async (value) => {
  expect(await argumentsOf(value, `{value} "{value}" "<$value>" it's dir\\{value} {value}.txt end`)).toEqual([
    value,
    value,
    `<${value}>`,
    "it's",
    `dir\\${value}`,
    `${value}.txt`,
    'end',
  ]);
});

it.each(['12" pizza & calc', '%PATH%', '50%', 'a\nb', '!PATH!'])(
  'refuses %j, which cmd.exe would read',
  async (value) => {
    expect(await notebook.fail(`const title = ${JSON.stringify(value)}\n!echo {title}`)).toMatch(
      /value of title .* cmd.exe .* execFileSync/,
    );
  },
);

it.each([
  ['plain.txt', 'plain'],
  ['a b.txt', 'spaced'],
])('fills %s in after a backslash', async (name, text) => {
  expect((await notebook.run(`const name = '${name}'\n!type data\\{name}`)).stdout).toBe(text);
});

it('ends a command at a backslash that ends a path', async () => {
  expect((await notebook.run("!echo data\\\nconsole.log('next')")).stdout).toBe('data\\\r\nnext\n');
});
