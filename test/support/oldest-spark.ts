import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installInto } from '../../cli/python.js';
import { ENVIRONMENT } from './outside-parts.js';

const VERSION = '4.0.0';

/** The folder of the oldest Spark that is supported, which is installed beside the newest on first use. */
export function oldestSparkHome() {
  const folder = join(ENVIRONMENT, `spark-${VERSION}`);
  if (!existsSync(folder)) {
    // An install that was killed must not pass for a whole one.
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    installInto(ENVIRONMENT, ['--no-deps', '--target', partial, `pyspark==${VERSION}`]);
    renameSync(partial, folder);
  }
  return join(folder, 'pyspark');
}
