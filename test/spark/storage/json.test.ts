import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { folderWith } from '../../support/files.js';
import { useSpark, valuesOf, withNotices } from '../../support/spark.js';

const spark = useSpark();
const RECORDS = [
  { name: 'Zoë', id: 1, tags: ['a'] },
  { id: 2, at: { x: 1.5 } },
];
const LINES = `${RECORDS.map((record) => JSON.stringify(record)).join('\n')}\n`;

async function read(contents, options) {
  const frame = spark.read.json(join(folderWith({ 'data.json': contents }), 'data.json'), options);
  const { result, notices } = await withNotices(async () => ({
    types: (await frame.dtypes()).join(' '),
    rows: await valuesOf(frame),
  }));
  return { ...result, notices: notices.join('\n') };
}

it.each([
  ['lines', LINES, /^$/],
  ['lines with CRLF and blanks', LINES.replaceAll('\n', '\r\n\r\n'), /^$/],
  ['UTF-16', iconv.encode(LINES, 'utf16le', { addBOM: true }), /UTF-16/],
  ['an array on one line', JSON.stringify(RECORDS), /^$/],
  ['an indented array', JSON.stringify(RECORDS, null, 2), /multiLine/],
  ['indented objects', RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n'), /multiLine/],
])('reads %s', async (_, contents, notice) => {
  expect(await read(contents)).toEqual({
    types: 'at,struct<x:double> id,bigint name,string tags,array<string>',
    rows: [
      [null, 1, 'Zoë', ['a']],
      [{ x: 1.5 }, 2, null, null],
    ],
    notices: expect.stringMatching(notice),
  });
});

it('keeps a malformed line in _corrupt_record, or follows the mode', async () => {
  const damaged = '{"a": 1\n{"a": 2}\n';
  expect(await read(damaged)).toEqual({
    types: '_corrupt_record,string a,bigint',
    rows: [
      ['{"a": 1', null],
      [null, 2],
    ],
    notices: expect.stringMatching(/^1 row is malformed, first at line 1/),
  });
  expect((await read(damaged, { mode: 'DROPMALFORMED' })).rows).toEqual([[2]]);
  await expect(read(damaged, { mode: 'FAILFAST' })).rejects.toThrow(/line 1 of data.json/);
});

it('names the line at which a document goes wrong', async () => {
  expect((await read('[\n{"a": 1},\n{"a" 2}\n]')).notices).toMatch(/malformed, first at line 3/);
});

it('names a value that does not fit the schema, and a name in another letter case', async () => {
  const { rows, notices } = await read('{"a": "x", "B": 1}', { schema: 'a int, b int' });
  expect([rows, notices]).toEqual([[[null, null]], expect.stringMatching(/letter case[^]*"x" in a is no INT/)]);
});

it('refuses an empty file, and names that differ only in letter case', async () => {
  await expect(read('\n')).rejects.toThrow(/is empty/);
  await expect(read('{"a": 1}\n{"A": 2}')).rejects.toThrow(/COLUMN_ALREADY_EXISTS/);
});

it('reads back what it writes, compressed and partitioned', async () => {
  const frame =
    spark.sql(`SELECT 12345678901234567890.5 AS wide, X'00FF' AS bytes, TIMESTAMP'2020-01-02 03:04:05.678' AS instant,
    map('k', array(double('NaN'), NULL)) AS nested, 'a/b' AS part`);
  const path = join(folderWith(), 'out');
  await frame.write.json(path, { compression: 'gzip', partitionBy: 'part' });
  expect(
    await spark.read
      .schema(await frame.schema())
      .json(path)
      .collect(),
  ).toEqual(await frame.collect());
  expect(await valuesOf(spark.sql(`SELECT part FROM json.\`${path}\``))).toEqual([['a/b']]);
});
