import { posix } from 'node:path';
import picomatch from 'picomatch';
import { SparkError } from '../plan/errors.js';
import type { Settings } from '../plan/settings.js';
import { type Location, isSampleData, locate } from './locations.js';
import type { StoredFile } from './stores/store.js';

/** Hadoop's globs: `*`, `?`, `[…]`, `{a,b}` and `\` before a character that is meant as it is, and nothing more. */
const GLOB_OPTIONS = { dot: true, noglobstar: true, noextglob: true, nonegate: true };

export interface FoundFile {
  readonly file: StoredFile;
  /** The path that was given or that a glob matched: the file itself, or a folder above it. */
  readonly root: string;
}

export function globMatcher(pattern: string): (path: string) => boolean {
  return picomatch(
    pattern.replace(/\\.|[()|+@$^]/g, (character, index: number) =>
      character.length > 1 || (character === '^' && pattern[index - 1] === '[') ? character : `\\${character}`,
    ),
    GLOB_OPTIONS,
  );
}

/** Spark passes over names such as `_SUCCESS`. */
function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('='));
}

/** The folders between a file and its root. */
export function foldersBelowRoot({ file, root }: FoundFile): string[] {
  return file.path.slice(root.length).split('/').filter(Boolean).slice(0, -1);
}

async function matchGlob({ store, path }: Location): Promise<FoundFile[] | undefined> {
  const parts = path.split('/');
  const fixedCount = parts.findIndex((part) => /[*?[{\\]/.test(part));
  if (fixedCount < 0) return undefined;
  const matches = globMatcher(parts.slice(fixedCount).join('/'));
  // A choice in braces may span folders, and then no single level can be judged alone.
  const levels = /\{[^}]*\//.test(path) ? [] : parts.slice(fixedCount).map(globMatcher);
  const mayEnter = (name: string, depth: number): boolean => levels[depth]?.(name) ?? true;
  const found = ((await store.list(parts.slice(0, fixedCount).join('/') || '/', mayEnter)) ?? []).flatMap((file) => {
    const rootParts = file.path.split('/').slice(0, parts.length);
    const matched = rootParts.slice(fixedCount);
    return matches(matched.join('/')) && !matched.some(isHidden) ? [{ file, root: rootParts.join('/') }] : [];
  });
  return found.length > 0 ? found : undefined;
}

async function filesAt(given: string, settings: Settings): Promise<FoundFile[]> {
  const location = await locate(given, settings);
  const { store, path } = location;
  const found =
    (await store.list(path))?.map((file) => ({ file, root: path })) ??
    (location.hasGlobs ? await matchGlob(location) : undefined);
  if (found) {
    const visible = found.filter(({ file, root }) => !file.path.slice(root.length).split('/').some(isHidden));
    return visible.sort((left, right) => (left.file.path < right.file.path ? -1 : 1));
  }
  const isSample = isSampleData(given, settings);
  const advice = isSample
    ? ' wasb:/// is the sample data: set TYPESPARK_STORAGE_ROOT to read a folder of your own.'
    : '';
  const lookedAt = posix.normalize(given) === posix.normalize(path) || isSample ? '' : ` (looked at ${path})`;
  throw new SparkError('PATH_NOT_FOUND', `The path ${given} does not exist${lookedAt}.${advice}`);
}

/** The snapshots of a frame, which gives the same array of paths at each of its actions. */
const snapshots = new WeakMap<readonly string[], Map<string, FoundFile[]>>();

/** Every file that the paths name, at any depth, in order. A path is a file, a folder or a glob. */
export async function findFiles(paths: readonly string[], settings: Settings): Promise<FoundFile[]> {
  const found: FoundFile[][] = [];
  for (const path of paths) {
    const files = snapshots.get(paths)?.get(path) ?? (await filesAt(path, settings));
    if (files[0]?.file.isSnapshot) snapshots.set(paths, (snapshots.get(paths) ?? new Map()).set(path, files));
    found.push(files);
  }
  return found.flat();
}
