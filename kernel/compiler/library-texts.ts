// Each cell is a new program, and making one costs time for every file in it. So the declarations that every program
// has are served as a few large files, and those that went into them as empty ones.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dependencyFile } from '../installation.js';
import { NODE_TYPES_FOLDER } from './node-version.js';

const REFERENCE = /^\/\/\/ <reference (lib|path)="(.*?)" *\/>/gm;
const IS_MODULE = /^(import|export) /m;
const LIB_FOLDER = dirname(dependencyFile('typescript'));

export function slashed(path: string): string {
  return path.replaceAll('\\', '/');
}

export const NODE_TYPES_FILE = slashed(join(NODE_TYPES_FOLDER, 'index.d.ts'));

/** Gives `root` the text of all the global files that it refers to in this way, at any depth. */
function joinReferences(root: string, way: 'lib' | 'path', texts: Map<string, string>): void {
  const directives = new Set<string>();
  const parts: string[] = [];
  const add = (file: string): void => {
    if (texts.has(file)) return;
    const text = readFileSync(file, 'utf8');
    if (IS_MODULE.test(text)) return void directives.add(`/// <reference path="${file}" />`);
    texts.set(file, '');
    const rest = text.replace(REFERENCE, (directive, kind: string, name: string) => {
      if (kind !== way) directives.add(directive);
      else add(slashed(way === 'lib' ? join(LIB_FOLDER, `lib.${name}.d.ts`) : join(dirname(file), name)));
      return '';
    });
    parts.push(rest);
  };
  add(root);
  if (parts.length > 0) texts.set(root, [...directives, ...parts].join('\n'));
}

/** The texts to serve in place of files, for programs with these libraries, such as `lib.es2023.d.ts`. */
export function libraryTexts(libraries: readonly string[]): ReadonlyMap<string, string> {
  const texts = new Map<string, string>();
  for (const library of libraries) joinReferences(slashed(join(LIB_FOLDER, library)), 'lib', texts);
  joinReferences(NODE_TYPES_FILE, 'path', texts);
  // A program parses a package.json again for each file under it.
  texts.set(slashed(join(NODE_TYPES_FOLDER, 'package.json')), '{ "name": "@types/node", "types": "index.d.ts" }');
  texts.set(slashed(join(LIB_FOLDER, '../package.json')), '{ "name": "typescript" }');
  return texts;
}
