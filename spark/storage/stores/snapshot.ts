import { rmSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { slowProgress } from '../../../display/progress.js';
import { scratchPath } from '../scratch.js';
import { type Download, downloadTo } from './download-cache.js';
import { localFile } from './local.js';
import type { StoredFile } from './store.js';

const folders = new Set<string>();

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
    folders.delete(folder);
  } catch {
    // Another program holds it. It is tried again at exit.
  }
}

const unreachable = new FinalizationRegistry(remove);
process.on('exit', () => folders.forEach(remove));

/**
 * Downloads a file that the cache could never know again. The copy is in the temporary folder, and goes when nothing
 * refers to it any more, or at exit.
 */
export async function snapshotOf(download: Download): Promise<StoredFile> {
  const folder = scratchPath();
  const path = join(folder, 'snapshot');
  const bar = slowProgress(`Downloading ${download.path}`);
  await mkdir(folder, { mode: 0o700 });
  folders.add(folder);
  try {
    await downloadTo(path, download, () => bar.update(undefined));
  } catch (error) {
    remove(folder);
    throw error;
  } finally {
    bar.done();
  }
  const copy = localFile(path, await stat(path));
  unreachable.register(copy, folder);
  // Each function refers to `copy`, which so lives as long as any of them.
  return {
    path: download.path,
    size: copy.size,
    version: copy.version,
    isLocal: false,
    isSnapshot: true,
    read: (start, end) => copy.read(start, end),
    fetch: async () => ({ path, release: () => void copy }),
  };
}
