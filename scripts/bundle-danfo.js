// danfojs-node cannot be installed from the registry alone: two of its dependencies download from elsewhere. So it is
// a development dependency, with overrides, and ships as a bundle with its types and licences.
import { cpSync, existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './project.js';

const SOURCE = join(root, 'node_modules/danfojs-node/dist');
const TARGET = join(root, 'dist/vendor/danfo');
const STAND_INS = join(root, 'scripts/danfo');
const NOTICES = join(TARGET, 'LICENSES.txt');

const REPLACED = {
  '@tensorflow/tfjs-node': 'lazy-tensorflow.cjs',
  mathjs: 'statistics.cjs',
  // This xlsx has known flaws, and request is abandoned.
  xlsx: 'left-out.cjs',
  request: 'left-out.cjs',
  'plotly.js-dist-min': 'left-out.cjs',
  'node-fetch': 'fetch.cjs',
};

function isFresh() {
  const inputs = [
    join(root, 'package-lock.json'),
    join(root, 'scripts/bundle-danfo.js'),
    ...readdirSync(STAND_INS).map((file) => join(STAND_INS, file)),
  ];
  return existsSync(NOTICES) && inputs.every((file) => statSync(file).mtimeMs < statSync(NOTICES).mtimeMs);
}

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

export async function bundleDanfo() {
  if (isFresh()) return;
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { index: join(SOURCE, 'danfojs-node/src/index.js'), tensorflow: join(STAND_INS, 'tensorflow.cjs') },
    outdir: TARGET,
    bundle: true,
    minify: true,
    keepNames: true,
    metafile: true,
    platform: 'node',
    external: ['./tensorflow.js'],
    alias: Object.fromEntries(Object.entries(REPLACED).map(([name, file]) => [name, join(STAND_INS, file)])),
    logLevel: 'error',
  });
  cpSync(SOURCE, join(TARGET, 'types'), { recursive: true, filter: (path) => !/\.js(\.map)?$/.test(path) });
  // In a notebook a chart needs no element to be drawn in.
  for (const file of ['core/frame', 'core/series', 'shared/types']) {
    const path = join(TARGET, `types/danfojs-base/${file}.d.ts`);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('plot(divId:', 'plot(divId?:'));
  }
  writeFileSync(join(TARGET, 'index.d.ts'), "export * from './types/danfojs-node/src/index';\n");
  writeFileSync(join(TARGET, 'package.json'), '{ "type": "commonjs" }\n');
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  writeFileSync(NOTICES, [...packages].map((folder) => notice(join(root, folder))).join(`\n\n${'-'.repeat(80)}\n\n`));
}
