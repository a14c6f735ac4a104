import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { parentPort } from 'node:worker_threads';
import BZip2 from 'bzip2-wasm';

const LEVEL = 9;

const require = createRequire(import.meta.url);
const LOADER = 'bzip2-wasm/bzip2-1.0.8/bzip2.mjs';

// The library's own `init` takes a URL for a path, and so fails on Windows and in a folder with a blank in its name.
Object.assign(globalThis, { require, __dirname: dirname(require.resolve(LOADER)) });
const { default: load } = (await import(LOADER)) as { default(options: object): Promise<unknown> };
const bzip2 = new BZip2();
bzip2.wasmModule = await load({ wasmBinary: readFileSync(require.resolve(LOADER.replace('.mjs', '.wasm'))) });

parentPort!.on('message', (bytes: Uint8Array) => {
  // The room that bzip2's manual asks for, should the data not shrink.
  parentPort!.postMessage(bzip2.compress(bytes, LEVEL, Math.ceil(bytes.length * 1.01) + 600));
});
