// The scripts that run in the reader's page travel inside each output, so each is one small file.
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './project.js';

export async function bundlePageScripts() {
  await build({
    entryPoints: ['chart', 'explorer'].map((name) => join(root, `display/page/${name}.ts`)),
    outdir: join(root, 'dist/display/page'),
    entryNames: '[name].bundle',
    bundle: true,
    minify: true,
    globalName: 'page',
    target: 'es2022',
  });
}
