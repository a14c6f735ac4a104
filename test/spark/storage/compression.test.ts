import { randomBytes } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FileOptions } from '../../../spark/plan/files.js';
import { compressionObstacle } from '../../../spark/storage/compression/containers.js';
import { decodeLz4Block, encodeLz4Block } from '../../../spark/storage/compression/lz4/block.js';
import { compressorFor } from '../../../spark/storage/compression/pack.js';
import { readBytes } from '../../../spark/storage/compression/unpack.js';
import { localFile } from '../../../spark/storage/stores/local.js';
import { folderWith } from '../../support/files.js';
import { useSpark, valuesOf } from '../../support/spark.js';

const spark = useSpark();
const fixture = (name) => readFileSync(join(import.meta.dirname, 'fixtures', name));
const compress = (compression, bytes) => compressorFor(new FileOptions().with({ compression })).compress(bytes);

/** What the fixtures hold. Spark puts the long line in a block of several chunks, and randomizes its bzip2 block. */
const ROWS =
  Array.from({ length: 10000 }, (_, id) => `row ${id % 10}${'-'.repeat(50)}\n`).join('') + 'long'.repeat(150000) + '\n';
const STREAMS = [
  'spark.txt.bz2',
  'spark.txt.deflate',
  'spark.txt.lz4',
  'spark.txt.snappy',
  'level1.txt.bz2',
  'cli.txt.zst',
  'cli.txt.lz4',
  'linked.txt.lz4',
  'legacy.txt.lz4',
];
const ARCHIVES = ['macos.zip', 'zip64.zip', 'bzip2.zip'];
const EXTENSIONS = { gzip: '.gz', bzip2: '.bz2', zstd: '.zst', snappy: '.snappy', lz4: '.lz4', deflate: '.deflate' };

function fileWith(bytes, name = 'data') {
  const path = join(folderWith({ [name]: bytes }), name);
  return localFile(path, statSync(path));
}

async function textOf(bytes, name?) {
  let text = '';
  for await (const block of readBytes(fileWith(bytes, name))) text += block.bytes.toString('latin1');
  return text;
}

describe('reading', () => {
  it.each([...STREAMS, ...ARCHIVES])('reads %s by its bytes alone', async (name) => {
    expect((await textOf(fixture(name))) === ROWS).toBe(true);
  });

  it.each(STREAMS)('reads two of %s, one after the other', async (name) => {
    expect((await textOf(Buffer.concat([fixture(name), fixture(name)]), name)) === ROWS + ROWS).toBe(true);
  });

  it("reads Snappy's framing format and snappy-java's, and a zip that is not compressed", async () => {
    expect(await textOf(fixture('framed.csv.sz'))).toBe(`id\n${'1\n'.repeat(40)}2\n`);
    const java = Buffer.from('\x82SNAPPY\0\0\0\0\x01\0\0\0\x01\0\0\0\x04\x02\x04a\n', 'latin1');
    expect(await textOf(Buffer.concat([java, java]))).toBe('a\na\n');
    expect(await textOf(fixture('stored.zip'))).toBe('id\n1\n2\n');
  });

  it.each(['cli.txt.zst', 'cli.txt.lz4'])('passes over a skippable frame before %s', async (name) => {
    const skippable = Buffer.from('P*M\x18\x02\0\0\0ab', 'latin1');
    expect(await textOf(Buffer.concat([skippable, fixture(name)]))).toHaveLength(ROWS.length);
  });

  it("reads Spark's empty files", async () => {
    expect(await textOf(Buffer.alloc(4), 'a.snappy')).toBe('');
    expect(await textOf(Buffer.alloc(4), 'a.lz4')).toBe('');
    expect(await textOf(deflateSync(''), 'a.deflate')).toBe('');
  });

  it('reads plain text that is named as gzip', async () => {
    expect(await textOf('a,b\n', 'a.csv.gz')).toBe('a,b\n');
  });

  it('says what is in a zip that it cannot read', async () => {
    await expect(textOf(fixture('two.zip'))).rejects.toThrow('zip archive of 2 files: a.csv, é/b.csv');
    await expect(textOf(fixture('lzma.zip'))).rejects.toThrow('a.csv is compressed with LZMA');
    const locked = fixture('stored.zip');
    locked[locked.indexOf('PK\x01\x02') + 8] |= 1;
    await expect(textOf(locked)).rejects.toThrow('password');
  });

  it.each(Object.keys(EXTENSIONS))('hands on a %s bomb a megabyte at a time', async (codec) => {
    const sizes = [];
    for await (const { bytes } of readBytes(fileWith(await compress(codec, Buffer.alloc(3 << 20, 'a')))))
      sizes.push(bytes.length);
    expect(sizes).toEqual([1 << 20, 1 << 20, 1 << 20]);
  });
});

describe('damage', () => {
  it.each([...STREAMS, ...ARCHIVES])('refuses a truncated %s', async (name) => {
    const bytes = fixture(name);
    for (const length of [11, 100, bytes.length >> 1, bytes.length - 5, bytes.length - 1])
      await expect(textOf(bytes.subarray(0, length), name)).rejects.toThrow(/truncated/);
  });

  it.each(['spark.txt.bz2', 'level1.txt.bz2', 'spark.txt.deflate', 'cli.txt.zst', 'linked.txt.lz4', 'zip64.zip'])(
    'never gives other text for a changed byte of %s',
    async (name) => {
      const { length } = fixture(name);
      for (let position = 10; position < length; position += Math.ceil(length / 15)) {
        const bytes = fixture(name);
        bytes[position] ^= 0x14;
        const outcome = await textOf(bytes, name).then(
          (text) => (text === ROWS ? 'harmless' : 'wrong'),
          (error) => error.message,
        );
        expect(outcome).toMatch(/^harmless|damaged|truncated|binary data/);
      }
    },
  );

  it('refuses what follows a stream, unless it is padding', async () => {
    const member = gzipSync('a\n');
    const zeros = Buffer.alloc(600);
    expect(await textOf(Buffer.concat([member, zeros]))).toBe('a\n');
    await expect(textOf(Buffer.concat([member, zeros, member]))).rejects.toThrow('gzip data is damaged');
    await expect(textOf(Buffer.concat([deflateSync('a\n'), Buffer.from('more\n')]))).rejects.toThrow('damaged');
    await expect(textOf(Buffer.concat([fixture('spark.txt.lz4'), zeros]))).rejects.toThrow('lz4 data is damaged');
  });
});

describe('writing', () => {
  it.each(Object.entries(EXTENSIONS))('writes %s as %s, and reads it back', async (compression, extension) => {
    const path = join(folderWith(), 'out');
    await spark.range(3).write.json(path, { compression: compression.toUpperCase() });
    expect(readdirSync(path).sort()).toEqual(['_SUCCESS', expect.stringMatching(`\\.json\\${extension}$`)]);
    expect(await valuesOf(spark.read.json(path))).toEqual([[0], [1], [2]]);
  });

  it.each(Object.entries(EXTENSIONS))('makes one %s file of several pieces', async (codec, extension) => {
    const pieces = ['', 'a\n', randomBytes(500_000).toString('hex'), '', 'z'];
    const packed = await Promise.all(pieces.map((piece) => compress(codec, Buffer.from(piece))));
    expect((await textOf(Buffer.concat(packed), `a${extension}`)) === pieces.join('')).toBe(true);
  });

  it('decodes any lz4 block that it encodes', () => {
    const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(40)));
    fc.assert(
      fc.property(runs, (parts) => {
        const bytes = Buffer.concat(parts.flatMap(([part, count]) => Array(count).fill(part)));
        return decodeLz4Block(encodeLz4Block(bytes), bytes.length).equals(bytes);
      }),
      { seed: 1 },
    );
  });

  it.each([
    ['org.apache.hadoop.io.compress.BZip2Codec', '.bz2'],
    ['org.apache.hadoop.io.compress.DefaultCodec', '.deflate'],
    ['org.apache.hadoop.io.compress.ZStandardCodec', '.zst'],
    ['lz4', '.lz4'],
  ])('saves an RDD with %s', async (codec, extension) => {
    const path = join(folderWith(), 'out');
    await spark.sparkContext.parallelize(['a', 'b'], 3).saveAsTextFile(path, codec);
    expect(readdirSync(path)).toContain(`part-00000${extension}`);
    expect(await spark.sparkContext.textFile(path).collect()).toEqual(['a', 'b']);
  });

  it('lists the codecs for one that it lacks', async () => {
    await expect(spark.range(1).write.csv(join(folderWith(), 'out'), { compression: 'xz' })).rejects.toThrow(
      /gzip, bzip2, zstd, snappy, lz4, deflate, not "xz"/,
    );
  });
});

it.each([
  ['a.zip', fixture('stored.zip'), 'a zip file'],
  ['a.lz4', fixture('cli.txt.lz4'), 'a framed lz4 file'],
  ['a.csv', gzipSync('a'), 'a gzip file without its extension'],
  ['a.csv.gz', 'a', 'a file that is named as gzip and is not compressed'],
  ['b.lz4', fixture('spark.txt.lz4'), undefined],
  ['b.csv', 'a', undefined],
])('knows whether Spark would misread %s', async (name, bytes, obstacle) => {
  expect(await compressionObstacle(fileWith(bytes, name))).toBe(obstacle);
});
