import { join } from 'node:path';
import envPaths from 'env-paths';

/** A folder in the user's cache. Whatever is in it can be made again. */
export function cacheFolder(name: string): string {
  return join(envPaths('typespark', { suffix: '' }).cache, name);
}
