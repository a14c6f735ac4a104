import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, it } from 'vitest';

export const PROJECT = resolve(import.meta.dirname, '../..');
export const SHARED = resolve(PROJECT, '../shared');
export const REAL_DATA = join(SHARED, 'data');

export const readReference = (file) => readFileSync(join(SHARED, 'reference', file), 'utf8');

/** A suite that needs `../shared`. Without it the suite skips and says so, and in CI it fails. */
export function describeWithShared(name, body) {
  if (existsSync(SHARED)) return describe(name, body);
  const reason = `"${name}" needs the real data and reference answers in ../shared`;
  if (process.env.CI) {
    return it(name, () => {
      throw new Error(reason);
    });
  }
  console.warn(`Skipped: ${reason}.`);
  return it.skip(name);
}
