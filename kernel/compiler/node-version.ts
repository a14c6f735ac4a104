// The declarations that describe the Node that runs.
import { dirname } from 'node:path';
import { dependencyFile } from '../installation.js';

/** The later ones are installed under other names than `@types/…`, which a user's project would take in unasked. */
const NODE_TYPES: readonly (readonly [major: number, name: string])[] = [
  [26, 'node-types-26'],
  [24, 'node-types-24'],
  [22, 'node-types-22'],
  [20, '@types/node'],
];

/** TypeScript's libraries after ES2023, each with a member that shows whether this Node has it. */
const LATER_LIBRARIES: Readonly<Record<string, string>> = {
  'es2024.arraybuffer': 'ArrayBuffer.prototype.resize',
  'es2024.collection': 'Map.groupBy',
  'es2024.object': 'Object.groupBy',
  'es2024.promise': 'Promise.withResolvers',
  'es2024.regexp': 'RegExp.prototype.unicodeSets',
  'es2024.sharedmemory': 'Atomics.waitAsync',
  'es2024.string': 'String.prototype.isWellFormed',
  'es2025.collection': 'Set.prototype.union',
  'es2025.float16': 'Float16Array',
  'es2025.intl': 'Intl.DurationFormat',
  'es2025.iterator': 'Iterator.from',
  'es2025.promise': 'Promise.try',
  'es2025.regexp': 'RegExp.escape',
  'esnext.array': 'Array.fromAsync',
  'esnext.collection': 'Map.prototype.getOrInsert',
  'esnext.date': 'Date.prototype.toTemporalInstant',
  'esnext.error': 'Error.isError',
  'esnext.intl': 'Temporal',
  'esnext.sharedmemory': 'Atomics.pause',
  'esnext.temporal': 'Temporal',
  'esnext.typedarrays': 'Uint8Array.fromHex',
};

function hasMember(path: string): boolean {
  const names = path.split('.');
  const last = names.pop()!;
  return last in Object(names.reduce((owner: object, name) => Reflect.get(Object(owner), name), globalThis));
}

export const NODE_MAJOR = Number(process.versions.node.split('.')[0]);

export const NODE_TYPES_FOLDER = dirname(
  dependencyFile(`${NODE_TYPES.find(([major]) => major <= NODE_MAJOR)![1]}/package.json`),
);

/** `using` is compiled for a Node that lacks it, so its library is always there. */
export const LIBRARIES = [
  'es2023',
  'esnext.disposable',
  ...Object.keys(LATER_LIBRARIES).filter((library) => hasMember(LATER_LIBRARIES[library])),
].map((library) => `lib.${library}.d.ts`);
