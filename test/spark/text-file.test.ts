import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { parseCsvLine } from '../../spark/index.js';
import { folderWith } from '../support/files.js';
import { useSpark } from '../support/spark.js';

const sc = useSpark().sparkContext;
const linesOf = (contents, name = 'file.txt') => sc.textFile(join(folderWith({ [name]: contents }), name)).collect();

it.each([
  ['LF', 'é\n\nb\n'],
  ['CRLF', 'é\r\n\r\nb\r\n'],
  ['CR and no last break', 'é\r\rb'],
  ['a byte-order mark', '\ufeffé\n\nb'],
  ['UTF-16', Buffer.from('\ufeffé\r\n\r\nb', 'utf16le')],
])('reads lines with %s', async (_, contents) => {
  expect(await linesOf(contents)).toEqual(['é', '', 'b']);
});

it('keeps a CRLF and a character whole across blocks', async () => {
  const block = 2 ** 20;
  const lines = ['a'.repeat(block - 1), `${'b'.repeat(block - 2)}é`];
  expect(await linesOf(lines.join('\r\n'))).toEqual(lines);
});

it('reads gzip', async () => {
  expect(await linesOf(gzipSync('a\nb'), 'file.gz')).toEqual(['a', 'b']);
});

it('reads a folder and a glob in order, without marker files', async () => {
  const folder = folderWith({ 'b.txt': '2', 'a.txt': '1', 'c.csv': '3', _SUCCESS: 'no' });
  expect([await sc.textFile(folder).collect(), await sc.textFile(join(folder, '*.txt')).collect()]).toEqual([
    ['1', '2', '3'],
    ['1', '2'],
  ]);
});

it.each([
  ['a,"b,c",', ['a', 'b,c', '']],
  ['"say ""hi""",""', ['say "hi"', '']],
  ['5" nail,"x"y', ['5" nail', 'xy']],
  ['"""",a', ['"', 'a']],
  ['a,"open, still', ['a', 'open, still']],
])('splits the CSV line %s', (line, fields) => {
  expect(parseCsvLine(line)).toEqual(fields);
});
