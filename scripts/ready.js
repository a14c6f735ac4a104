// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './project.js';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`typespark needs Node 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

const installed = join(root, 'node_modules/.package-lock.json');
if (!existsSync(installed) || statSync(installed).mtimeMs < statSync(join(root, 'package-lock.json')).mtimeMs) {
  // Every native dependency ships its binary, so no install script is needed.
  run('npm', ['ci', '--include=dev', '--ignore-scripts'], { shell: process.platform === 'win32' });
}
await import('./build.js');
