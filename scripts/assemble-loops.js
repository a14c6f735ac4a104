import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import loadWabt from 'wabt';
import { root } from './project.js';

const SOURCE = 'ml/tree/byte-loops.wat';

export async function assembleLoops() {
  const loops = (await loadWabt()).parseWat(SOURCE, readFileSync(join(root, SOURCE), 'utf8'), { threads: true });
  loops.validate({ threads: true });
  mkdirSync(join(root, 'dist/ml/tree'), { recursive: true });
  writeFileSync(join(root, 'dist/ml/tree/byte-loops.wasm'), loops.toBinary({}).buffer);
}
