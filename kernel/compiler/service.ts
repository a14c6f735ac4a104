import { dirname, join } from 'node:path';
import { ENTRY_POINTS, builtFile, dependencyFile } from '../installation.js';
import { type TypeScript, ts } from './typescript.js';

/** Lenient as a notebook needs: nulls and implicit `any` are let through. */
export const COMPILER_OPTIONS: TypeScript.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  strict: true,
  strictNullChecks: false,
  strictPropertyInitialization: false,
  noImplicitAny: false,
  useUnknownInCatchVariables: false,
  skipLibCheck: true,
};

const CHECK_OPTIONS: TypeScript.CompilerOptions = {
  ...COMPILER_OPTIONS,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [dirname(dirname(dependencyFile('@types/node/package.json')))],
  paths: {
    ...Object.fromEntries([...ENTRY_POINTS].map(([specifier, file]) => [specifier, [file.replace(/\.js$/, '.d.ts')]])),
    'typespark:danfo': [builtFile('vendor/danfo/index.d.ts')],
  },
  noEmit: true,
};

/** TypeScript's language service, over cells that lie in the notebook's folder but not on disk. */
export class CellService {
  readonly service: TypeScript.LanguageService;
  /** The cell that is being checked. */
  readonly currentFile: string;
  readonly #folder: string;
  readonly #cells = new Map<string, { text: string; version: number }>();
  #version = 0;

  constructor(folder: string) {
    this.#folder = folder;
    this.currentFile = this.#path('__cell__');
    const read = (file: string): string | undefined => this.#cells.get(file)?.text ?? ts.sys.readFile(file);
    this.service = ts.createLanguageService({
      getCompilationSettings: () => CHECK_OPTIONS,
      getCurrentDirectory: () => folder,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(this.#version),
      getScriptFileNames: () => [this.currentFile],
      getScriptVersion: (file) => String(this.#cells.get(file)?.version ?? 0),
      getScriptSnapshot(file) {
        const text = read(file);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      fileExists: (file) => this.#cells.has(file) || ts.sys.fileExists(file),
      readFile: read,
      directoryExists: (path) => ts.sys.directoryExists(path),
      realpath: (path) => ts.sys.realpath?.(path) ?? path,
    });
  }

  setCurrent(text: string): void {
    this.#cells.set(this.currentFile, { text, version: ++this.#version });
  }

  addModule(name: string, text: string): void {
    this.#cells.set(this.#path(name), { text, version: ++this.#version });
  }

  #path(name: string): string {
    return join(this.#folder, `${name}.ts`).replaceAll('\\', '/');
  }
}
