import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps tests' files, caches and kernelspecs in one folder, which goes when they end. */
export default function setUp() {
  if (process.env.TYPESPARK_TEST_FOLDER) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'typespark-test-'));
  Object.assign(process.env, {
    TYPESPARK_TEST_FOLDER: folder,
    XDG_CACHE_HOME: join(folder, 'cache'),
    ...(process.platform === 'win32' && { LOCALAPPDATA: join(folder, 'cache') }),
    JUPYTER_DATA_DIR: join(folder, 'jupyter'),
    TYPESPARK_STORAGE_ROOT: '',
  });
  delete process.env.SPARK_REMOTE;
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
