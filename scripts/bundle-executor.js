// A cluster's executors have Node and nothing of ours, so what they run is one file.
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './project.js';

export async function bundleExecutor() {
  await build({
    entryPoints: [join(root, 'spark/api/cluster/executor.ts')],
    outfile: join(root, 'dist/executor.cjs'),
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    keepNames: true,
    logLevel: 'warning',
  });
}
