import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { stampOf } from '../file-stamp.js';
import { builtFile } from '../installation.js';
import { isDanfo } from '../package-names.js';
import { NODE_TYPES_FILE, libraryTexts, slashed } from './library-texts.js';
import { type NotebookOptions, configFile, readOptions } from './options.js';
import { type TypeScript, ts } from './typescript.js';

const BUILT = `${slashed(builtFile(''))}/`;
const CELL_MODULE = /__cell\d*__(?=\.js$)/;

/** Whether a declaration is typespark's own, in that folder of the package. */
export function isDeclaredIn(folder: string, declaration: TypeScript.Node | undefined): boolean {
  return declaration?.getSourceFile().fileName.startsWith(BUILT + folder) ?? false;
}

/** Installed files are read once. The user's own are watched for edits. */
function isInstalled(file: string): boolean {
  return file.includes('/node_modules/') || file.startsWith(BUILT);
}

function remembered<Answer>(find: (path: string) => Answer): (path: string) => Answer {
  const answers = new Map<string, Answer>();
  return (path) => {
    if (!isInstalled(path) && !path.endsWith('/package.json')) return find(path);
    if (!answers.has(path)) answers.set(path, find(path));
    return answers.get(path)!;
  };
}

/** Whoever asks for Node's types gets those of the Node that runs. Two versions in one program would clash. */
function resolveTypeReferences(
  references: readonly (TypeScript.FileReference | string)[],
  from: string,
  _project: unknown,
  options: TypeScript.CompilerOptions,
): TypeScript.ResolvedTypeReferenceDirectiveWithFailedLookupLocations[] {
  return references
    .map((reference) => (typeof reference === 'string' ? reference : reference.fileName))
    .map((name) =>
      name === 'node'
        ? {
            resolvedTypeReferenceDirective: {
              primary: true,
              resolvedFileName: NODE_TYPES_FILE,
              isExternalLibraryImport: true,
            },
          }
        : ts.resolveTypeReferenceDirective(name, from, options, ts.sys),
    );
}

interface Opened {
  readonly stamp: string;
  readonly options: NotebookOptions;
  readonly host: TypeScript.LanguageServiceHost;
  readonly service: TypeScript.LanguageService;
}

/** TypeScript's language service, over cells that lie in the notebook's folder but not on disk. */
export class CellService {
  /** The cell that is being checked. */
  readonly currentFile: string;
  readonly #folder: string;
  readonly #cells = new Map<string, { text: string; version: number }>();
  #opened: Opened | undefined;
  #version = 0;
  #deadline = Infinity;

  constructor(folder: string) {
    this.#folder = folder;
    this.currentFile = this.#path('__cell__.ts');
  }

  get options(): NotebookOptions {
    return this.#open().options;
  }

  get service(): TypeScript.LanguageService {
    return (this.#opened ?? this.#open()).service;
  }

  /** Makes `text` the current cell. Work on it is cancelled once it has taken `milliseconds`. */
  setCurrent(text: string, milliseconds: number): { program: TypeScript.Program; file: TypeScript.SourceFile } {
    this.#cells.set(this.currentFile, { text, version: ++this.#version });
    this.#deadline = Infinity;
    const program = this.#open().service.getProgram()!;
    this.#deadline = performance.now() + milliseconds;
    return { program, file: program.getSourceFile(this.currentFile)! };
  }

  /** The current cell's errors with nulls checked. The files are not parsed again. */
  strictErrors(): readonly TypeScript.Diagnostic[] {
    const { service, host } = this.#open();
    const program = service.getProgram()!;
    const options = { ...program.getCompilerOptions(), strictNullChecks: true, noImplicitAny: true };
    const strict = ts.createProgram({
      rootNames: program.getRootFileNames(),
      options,
      host: {
        ...ts.createCompilerHost(options),
        getSourceFile: (name) => program.getSourceFile(name),
        getCurrentDirectory: () => this.#folder,
        fileExists: (name) => host.fileExists(name),
        readFile: (name) => host.readFile(name),
        resolveModuleNameLiterals: host.resolveModuleNameLiterals?.bind(host),
        resolveTypeReferenceDirectiveReferences: resolveTypeReferences,
      },
    });
    const isCancellationRequested = (): boolean => performance.now() > this.#deadline;
    return strict.getSemanticDiagnostics(strict.getSourceFile(this.currentFile), {
      isCancellationRequested,
      throwIfCancellationRequested() {
        if (isCancellationRequested()) throw new ts.OperationCanceledException();
      },
    });
  }

  addModule(fileName: string, text: string): void {
    this.#cells.set(this.#path(fileName), { text, version: 0 });
  }

  removeModule(fileName: string): void {
    this.#cells.delete(this.#path(fileName));
  }

  /** Forgets all that was read from disk, as is needed after packages change or the checker fails. */
  reload(): void {
    this.#opened = undefined;
  }

  /** The source file that an import means by TypeScript's rules, where that is not a package. */
  resolveSource(specifier: string, from: string): string | undefined {
    const options = { ...this.options.check, allowJs: true };
    const file = ts.resolveModuleName(specifier, from, options, ts.sys).resolvedModule?.resolvedFileName;
    return file && !isInstalled(file) ? file.replace(/\.d\.([cm]?)ts$/, '.$1js') : undefined;
  }

  #path(fileName: string): string {
    return slashed(join(this.#folder, fileName));
  }

  #open(): Opened {
    const stamp = stampOf(configFile(this.#folder));
    if (this.#opened?.stamp !== stamp) {
      const options = readOptions(this.#folder);
      const host = this.#host(options);
      this.#opened = { stamp, options, host, service: ts.createLanguageService(host, this.#registry()) };
    }
    return this.#opened;
  }

  /** A library stays parsed while cells that do not use it run. */
  #registry(): TypeScript.DocumentRegistry {
    const registry = ts.createDocumentRegistry(ts.sys.useCaseSensitiveFileNames, this.#folder);
    return {
      ...registry,
      releaseDocumentWithKey(path: TypeScript.Path, key, kind?: TypeScript.ScriptKind, format?) {
        if (/__cell\d+__/.test(path)) registry.releaseDocumentWithKey(path, key, kind!, format as undefined);
      },
    };
  }

  #resolver(options: TypeScript.CompilerOptions): TypeScript.LanguageServiceHost['resolveModuleNameLiterals'] {
    const settled = new Map<string, TypeScript.ResolvedModuleWithFailedLookupLocations>();
    return (literals, from, _reference, _options, file) =>
      literals.map((literal) => {
        const cell = CELL_MODULE.exec(literal.text)?.[0];
        if (cell) {
          const extension = this.#cells.has(this.#path(`${cell}.ts`)) ? '.ts' : '.d.ts';
          return { resolvedModule: { resolvedFileName: this.#path(cell + extension), extension } };
        }
        // Node's types declare its modules by name, so looking for their files would find nothing, slowly.
        if (isBuiltin(literal.text)) return { resolvedModule: undefined };
        const mode = ts.getModeForUsageLocation(file, literal, options);
        const key = `${dirname(from)}\n${literal.text}\n${mode}`;
        let found = settled.get(key);
        if (found) return found;
        const resolve = (name: string): TypeScript.ResolvedModuleFull | undefined =>
          ts.resolveModuleName(name, from, options, ts.sys, undefined, undefined, mode).resolvedModule;
        const resolvedModule = resolve(literal.text);
        if (!resolvedModule && isDanfo(literal.text)) return { resolvedModule: resolve('typespark:danfo') };
        found = { resolvedModule };
        // What the user's code does not find, or finds without types, may be installed at any moment.
        const isTyped = resolvedModule?.extension === '.d.ts' && isInstalled(resolvedModule.resolvedFileName);
        if (isInstalled(from) || isTyped) settled.set(key, found);
        return found;
      });
  }

  #host({ check, ambientFiles }: NotebookOptions): TypeScript.LanguageServiceHost {
    const libraries = libraryTexts(check.lib ?? []);
    const readFile = remembered((file) => libraries.get(file) ?? ts.sys.readFile(file));
    const fileExists = remembered((file) => ts.sys.fileExists(file));
    const read = (file: string): string | undefined => this.#cells.get(file)?.text ?? readFile(file);
    return {
      getCompilationSettings: () => check,
      getCurrentDirectory: () => this.#folder,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(this.#version),
      getScriptFileNames: () => [this.currentFile, ...ambientFiles],
      getScriptVersion: (file) => String(this.#cells.get(file)?.version ?? (isInstalled(file) ? 0 : stampOf(file))),
      getScriptSnapshot(file) {
        const text = read(file);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      getCancellationToken: () => ({ isCancellationRequested: () => performance.now() > this.#deadline }),
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      resolveModuleNameLiterals: this.#resolver(check),
      resolveTypeReferenceDirectiveReferences: resolveTypeReferences,
      fileExists: (file) => this.#cells.has(file) || fileExists(file),
      readFile: read,
      directoryExists: remembered((path) => ts.sys.directoryExists(path)),
      realpath: remembered((path) => ts.sys.realpath?.(path) ?? path),
      getDirectories: (path) => ts.sys.getDirectories(path),
      readDirectory: (...args) => ts.sys.readDirectory(...args),
    };
  }
}
