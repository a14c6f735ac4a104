import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import 'zeromq';
import { folderWith } from '../support/files.js';
import { useKernel } from '../support/kernel.js';
import { IS_WINE, unless } from '../support/platform.js';

const root = folderWith({
  'shared.ts': 'export enum Level { Low, High }\nexport interface Reading { level: Level }',
  'late/package.json': '{ "name": "late", "version": "1.0.0", "main": "main.js", "types": "main.d.ts" }',
  'late/main.js': 'exports.answer = 42;',
  'late/main.d.ts': 'export const answer: number;',
  'book/node_modules/classic/package.json': '{ "main": "lib/main.js" }',
  'book/node_modules/classic/lib/main.js': 'module.exports = Object.assign(() => "called", { ["dyna" + "mic"]: 1 });',
  'book/node_modules/classic/lib/part.js': 'exports.part = 2;',
  'book/node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
  'book/node_modules/modern/main.js': 'export default await Promise.resolve("top-level await");',
  'book/node_modules/native/index.js': 'module.exports = require("./addon.node");',
  'book/data.json': '{ "name": "n", "sizes": [1, 2] }',
  'book/rate.ts': 'export const rate: number = 2;',
  'book/price.ts':
    "import { rate } from './rate.js';\nconsole.log('loaded');\nexport const price = (n: number) => n * rate;",
  'book/tools/index.ts':
    "import * as F from 'typespark/functions';\nimport { Level, Reading } from '../../shared';\nexport const high: Reading = { level: Level.High };\nexport const one = F.lit(1);",
  'book/fails.ts': 'type Gone = 1;\n\nexport function fail(): never {\n  throw new Error("inside");\n}',
  'book/throws.ts': 'type Gone = 1;\n\nthrow new Error("at once");',
  'book/large.ts': `export const text: string = '${'é'.repeat(300_000)}';`,
  'book/odd folder #1/é.ts': "export const found: string = import.meta.resolve('../rate');",
  'book/old.cjs': "exports.sizes = require('./data.json').sizes; exports.hasCache = 'cache' in require;",
  'book/broken.ts': 'export const = 1;',
});
const notebook = useKernel({ cwd: join(root, 'book') });
const write = (name, text) => writeFileSync(join(notebook.cwd, name), text);

it('imports CommonJS, by default, by name, by a path without its extension and with require', async () => {
  await notebook.run(
    "import call, { dynamic } from 'classic'; import { part } from 'classic/lib/part'; import same = require('classic');",
  );
  expect(await notebook.value("[call(), dynamic, part, same === call, require('classic') === call]")).toBe(
    "[ 'called', 1, 2, true, true ]",
  );
});

it('imports a package that is ESM only, statically and dynamically', async () => {
  expect(await notebook.value("import text from 'modern'; [text, (await import('modern')).default === text]")).toBe(
    "[ 'top-level await', true ]",
  );
});

it('imports a native package', async () => {
  const addon = Object.keys(createRequire(import.meta.url).cache).find((file) => /zeromq.*\.node$/.test(file));
  copyFileSync(addon, join(notebook.cwd, 'node_modules/native/addon.node'));
  expect(await notebook.value("import native from 'native'; native.version")).toMatch(/^'\d+\.\d+\.\d+'$/);
});

it('imports JSON with its types, with an attribute or without', async () => {
  await notebook.run("import data from './data.json'; import again from './data.json' with { type: 'json' };");
  expect(await notebook.value('[data.sizes[1], again.name]')).toBe("[ 2, 'n' ]");
  expect(await notebook.fail('data.size')).toContain("Did you mean 'sizes'?");
});

it("imports TypeScript from a parent folder, and lets the user's files import typespark", async () => {
  await notebook.run("import { Level, type Reading } from '../shared.ts'; import { high, one } from './tools';");
  expect(
    await notebook.value(
      'const reading: Reading = high; [Level[reading.level], await spark.range(1).select(one).first()]',
    ),
  ).toBe("[ 'High', { '1': 1 } ]");
});

it('reloads a file, and those that import it, only when it has been edited', async () => {
  expect((await notebook.run("import { price } from './price'; const total = () => price(10);")).stdout).toBe(
    'loaded\n',
  );
  const again = await notebook.run("import { price } from './price'; total()");
  expect([again.stdout, again.text]).toEqual(['', '20']);
  write('rate.ts', 'export const rate: number = 30;');
  expect(await notebook.value('total()')).toBe('300');
  write('price.ts', 'export const price = (text: string) => text.length;');
  expect(await notebook.fail('price(10)')).toContain("'number' is not assignable");
  expect(await notebook.value('price("abc")')).toBe('3');
  write('price.ts', 'export const price = (');
  expect(await notebook.value('1 + 1')).toBe('2');
  write('price.ts', 'export const price = () => "mended";');
  expect(await notebook.value('price()')).toBe("'mended'");
});

it("gives the line as typed for an error in the user's file", async () => {
  expect(await notebook.fail("import { fail } from './fails'; fail()")).toMatch(
    /at fail \(.*fails.ts:4:9\)\n +4 \| +throw new Error/,
  );
  expect(await notebook.fail("import './broken'")).toMatch(/^SyntaxError[^]*broken.ts:1:14/);
});

it('gives the line as typed for a file that throws as it loads', async () => {
  expect(await notebook.fail("import './throws'")).toMatch(/throws.ts:3:7\)?\n +3 \| throw/);
});

it('imports a large file, and one at an awkward path that resolves another', async () => {
  await notebook.run("import { text } from './large'; import { found } from './odd folder #1/é';");
  expect(await notebook.value("[text === 'é'.repeat(300_000), found.includes('/book/rate.ts')]")).toBe(
    '[ true, true ]',
  );
});

it("leaves require as Node has it, after the user's files have been imported", async () => {
  const cell = await notebook.run("import old from './old.cjs'; [old, require('./data.json').name]");
  expect([cell.text, cell.stderr]).toEqual(["[ { sizes: [ 1, 2 ], hasCache: true }, 'n' ]", '']);
});

unless(
  IS_WINE,
  "Node's package for Wine has no npm",
  it,
)('finds a package that %npm installed a moment ago, with its types', async () => {
  expect(await notebook.fail("import { answer } from 'late'")).toContain('%npm install late');
  expect(await notebook.fail("require('late')")).toContain('%npm install late');
  const own = join(root, 'fresh');
  mkdirSync(own);
  await notebook.run(`process.chdir(${JSON.stringify(own)})`);
  const install = '%npm install --offline --no-audit --install-links ../late';
  expect(await notebook.value(`${install}\nimport { answer } from 'late'; [answer, require('late').answer]`)).toBe(
    '[ 42, 42 ]',
  );
  expect(await notebook.fail('answer.length')).toContain("'length' does not exist on type 'number'");
  expect(await notebook.fail('%npm no-such-command')).toContain('exit code 1');
});

it("runs a notebook that uses tslab's display API", async () => {
  const { displays } = await notebook.run(`
    import * as tslab from 'tslab';
    tslab.display.html('<b>a</b>');
    tslab.display.png(Uint8Array.of(1, 2, 3));
    require('tslab').display.raw('text/csv', 'a,b');
    const status = tslab.newDisplay();
    status.text('first');
    status.text('second');`);
  expect(displays).toEqual([
    { 'text/html': '<b>a</b>' },
    { 'image/png': 'AQID' },
    { 'text/csv': 'a,b' },
    { 'text/plain': 'second' },
  ]);
});

it("knows the notebook's folder", async () => {
  expect((await notebook.run('console.log(__dirname, import.meta.dirname)')).stdout).toBe(
    `${notebook.cwd} ${notebook.cwd}\n`,
  );
});
