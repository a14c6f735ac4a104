import type { Emitter } from './emitter.js';

/** A double in [0, 1) that depends on the seed and the row's position alone. The caller must set `readsRowNumber`. */
export function uniformDraw(seed: bigint, emit: Emitter): string {
  return `(CAST(hash(xor(hash(${emit.rowNumber()}), hash(hash(CAST(${seed} AS BIGINT)) >> 1))) >> 11 AS DOUBLE) / ${2 ** 53}::DOUBLE)`;
}
