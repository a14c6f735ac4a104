import { dirname, join } from 'node:path';
import { ENTRY_POINTS, builtFile, dependencyFile } from '../installation.js';
import { slashed } from './library-texts.js';
import { LIBRARIES, NODE_MAJOR } from './node-version.js';
import { type TypeScript, ts } from './typescript.js';

/** Lenient as a notebook needs: nulls and implicit `any` are let through. */
const LENIENT: TypeScript.CompilerOptions = {
  strict: true,
  strictNullChecks: false,
  noImplicitAny: false,
  useUnknownInCatchVariables: false,
};

/** What the way that cells run decides, whatever a tsconfig.json says. */
const FIXED: TypeScript.CompilerOptions = {
  // The target decides which regular expressions pass the checker.
  target: NODE_MAJOR >= 23 ? ts.ScriptTarget.ES2025 : ts.ScriptTarget.ES2024,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  skipLibCheck: true,
};

/** Options about a project's output, and those that would fault a cell for what a later cell uses. */
const IGNORED =
  /^(out\w*|rootDir|composite|incremental|tsBuildInfoFile|declaration\w*|emitDeclarationOnly|noEmit\w*|\w*[sS]ourceMap|inlineSources|importHelpers|isolated\w+|verbatimModuleSyntax|erasableSyntaxOnly|noUnusedLocals|noResolve|noLib|stripInternal|removeComments|rewriteRelativeImportExtensions)$/;

const NO_INPUTS = [18002, 18003];

export interface NotebookOptions {
  readonly check: TypeScript.CompilerOptions;
  readonly emit: TypeScript.CompilerOptions;
  /** The declaration files that the tsconfig.json lists. */
  readonly ambientFiles: readonly string[];
  /** What is wrong with the tsconfig.json. */
  readonly faults: readonly string[];
}

/** TypeScript fails an assertion of its own when it reports a fault in a file whose path has backslashes. */
export function configFile(folder: string): string {
  return slashed(join(folder, 'tsconfig.json'));
}

function readConfig(folder: string): Pick<TypeScript.ParsedCommandLine, 'options' | 'fileNames' | 'errors'> {
  const file = configFile(folder);
  if (!ts.sys.fileExists(file)) return { options: {}, fileNames: [], errors: [] };
  const { config, error } = ts.readConfigFile(file, (path) => ts.sys.readFile(path));
  if (error) return { options: {}, fileNames: [], errors: [error] };
  // With neither list, TypeScript would walk every folder of data beside the notebook.
  const listed = 'include' in config ? config : { files: [], ...config };
  return ts.parseJsonConfigFileContent(listed, ts.sys, folder, undefined, file);
}

/** The options for cells, under those of a tsconfig.json beside the notebook. */
export function readOptions(folder: string): NotebookOptions {
  const { options, fileNames, errors } = readConfig(folder);
  const given: TypeScript.CompilerOptions = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== undefined && !IGNORED.test(name)),
  );
  const shared = { ...('strict' in given ? {} : LENIENT), ...given, ...FIXED };
  return {
    check: {
      lib: LIBRARIES,
      ...shared,
      types: [...new Set(['node', ...(given.types ?? [])])],
      typeRoots: [dirname(dirname(dependencyFile('@types/node/package.json'))), ...(given.typeRoots ?? [])],
      paths: {
        ...given.paths,
        ...Object.fromEntries([...ENTRY_POINTS].map(([name, file]) => [name, [file.replace(/\.js$/, '.d.ts')]])),
        'typespark:danfo': [builtFile('vendor/danfo/index.d.ts')],
        'typespark:cell': [builtFile('kernel/compiler/cell-types.d.ts')],
        // Lets a cell's declarations name any type of ours, exported or not.
        'typespark:built/*': [builtFile('*')],
      },
    },
    emit: { ...shared, sourceMap: true, preserveConstEnums: true, emitDecoratorMetadata: false },
    ambientFiles: fileNames.filter((name) => name.endsWith('.d.ts')),
    faults: errors
      .filter(({ code }) => !NO_INPUTS.includes(code))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  };
}
