import { createRequire } from 'node:module';
import type TypeScript from 'typescript';

/** Loaded as CommonJS: an ES import would first scan its nine megabytes for export names. */
export const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;

export type { TypeScript };
