import { isAscii } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import envPaths from 'env-paths';
import type TypeScript from 'typescript';
import { dependencyFile, typescriptVersion } from '../installation.js';

const SOURCE = dependencyFile('typescript');
const CACHE_NAME = `typescript-${typescriptVersion()}-${statSync(SOURCE).size}-v8-${process.versions.v8}-${process.arch}.v1`;
const CACHE_FILE = join(envPaths('typespark', { suffix: '' }).cache, 'code', CACHE_NAME);
const CHECKSUM_BYTES = 4;

/** V8 trusts what it is given, so a damaged cache would crash it. */
function readCache(): Buffer | undefined {
  try {
    const bytes = readFileSync(CACHE_FILE);
    const code = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32BE() === crc32(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** The text is made once, from bytes. Reading and joining strings would leave the allocator 20 MB that it keeps. */
function wrappedSource(): string {
  const bytes = Buffer.concat([
    Buffer.from('(function (module, exports, require, __filename, __dirname) {'),
    readFileSync(SOURCE),
    Buffer.from('\n})'),
  ]);
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

const script = new Script(wrappedSource(), { filename: SOURCE, cachedData: readCache() });
const loaded = { exports: {} };
(script.runInThisContext() as (...parts: unknown[]) => void)(
  loaded,
  loaded.exports,
  createRequire(SOURCE),
  SOURCE,
  dirname(SOURCE),
);

/** Loaded with V8's code cache, since compiling its nine megabytes is much of a kernel's start. */
export const ts = loaded.exports as typeof TypeScript;

/** Keeps the functions compiled so far for the next kernel, unless they came from the cache. */
export function saveCodeCache(): void {
  if (script.cachedDataRejected === false) return;
  try {
    const code = script.createCachedData();
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(code));
    const partial = `${CACHE_FILE}.${randomUUID()}`;
    mkdirSync(dirname(CACHE_FILE), { recursive: true });
    writeFileSync(partial, Buffer.concat([checksum, code]));
    renameSync(partial, CACHE_FILE);
  } catch {
    // Without a cache the next start is slower, and that is all.
  }
}

export type { TypeScript };
