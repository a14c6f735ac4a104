// A user's paths, as Hadoop takes them.
import nodePath, { type PlatformPath } from 'node:path';
import { notOnCluster } from '../plan/errors.js';
import { STORAGE_ROOT, type Settings } from '../plan/settings.js';
import { DEFAULT_CONTAINER, underRoot } from '../storage/locations.js';

/** One letter before the colon is a drive, and no scheme. */
const URL_SCHEME = /^[a-z][a-z\d+.-]+:\//i;

/** Whether a path is a Windows share, such as `\\server\data`. Hadoop would take the server for its own name node. */
export function isShare(path: string, settings: Settings, { sep }: PlatformPath = nodePath): boolean {
  return sep === '\\' && /^\\\\/.test(underRoot(path, settings));
}

/** `wasb:///` is the storage root, and with none the cluster's own file system. */
export function clusterPath(given: string, settings: Settings, platform: PlatformPath = nodePath): string {
  if (isShare(given, settings, platform))
    throw notOnCluster(
      `the Windows share ${underRoot(given, settings)} here`,
      'Give a path that the cluster can reach.',
    );
  const path = settings.get(STORAGE_ROOT) ? underRoot(given, settings) : given.replace(DEFAULT_CONTAINER, '/');
  // To Hadoop a backslash escapes a character of a glob.
  return URL_SCHEME.test(path) && !/^file:/i.test(path) ? path : path.replaceAll(platform.sep, '/');
}
