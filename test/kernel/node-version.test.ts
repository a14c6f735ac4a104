import { expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';
import { NODE_MAJOR } from '../support/platform.js';

const notebook = useKernel({
  files: {
    'node_modules/@types/node/package.json': '{ "name": "@types/node", "types": "index.d.ts" }',
    'node_modules/@types/node/index.d.ts': 'declare var process: { isFromAnotherNode: true };',
    'node_modules/typed/index.d.ts': '/// <reference types="node" />\nexport const bytes: Buffer;',
    'node_modules/typed/index.js': 'exports.bytes = Buffer.of(1, 2);',
  },
});

it.each([
  [20, "'a'.isWellFormed()", 'true'],
  [20, "/[\\p{L}--[a-z]]/v.test('A')", 'true'],
  [22, 'Object.groupBy([1, 2, 3], (n) => n % 2)[1].length', '2'],
  [22, 'new Set([1]).union(new Set([2])).size', '2'],
  [22, 'typeof Promise.withResolvers<number>().resolve', "'function'"],
  [22, '[1, 2].values().map((n) => n * 2).toArray()', '[ 2, 4 ]'],
  [22, 'await Array.fromAsync([1])', '[ 1 ]'],
  [22, "import { globSync } from 'node:fs'; globSync('*')", "[ 'node_modules' ]"],
  [24, "RegExp.escape('.')", "'\\\\.'"],
  [24, 'Error.isError(1)', 'false'],
  [24, "new URLPattern({ pathname: '/:id' }).test('http://a/1')", 'true'],
  [26, 'new Map<string, number>().getOrInsert("a", 3)', '3'],
  [26, 'Uint8Array.of(255).toHex()', "'ff'"],
])('checks what came with Node %i as the running Node has it: %s', async (since, code, value) => {
  const cell = await notebook.attempt(code);
  if (NODE_MAJOR >= since) expect([cell.error, cell.text]).toEqual([undefined, value]);
  else expect(cell.error).toMatch(/does not exist on type|has no exported member|Cannot find name/);
});

it("gives a package the running Node's types, whichever are installed beside it", async () => {
  expect(await notebook.value("import { bytes } from 'typed'; [bytes.readUInt8(1), process.pid > 0]")).toBe(
    '[ 2, true ]',
  );
  expect(await notebook.fail('bytes.nothing')).toContain("type 'Buffer");
});
