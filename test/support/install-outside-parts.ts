import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installInto } from '../../cli/python.js';
import { ENVIRONMENT, NODE_TOOLS, findChromium } from './outside-parts.js';

function installChromium() {
  if (process.getuid?.() !== 0 || !existsSync('/usr/bin/apt-get'))
    throw new Error('These tests need Chromium. Install it, or set CHROMIUM_PATH.');
  const options = {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  };
  execFileSync('apt-get', ['update'], options);
  execFileSync('apt-get', ['install', '--yes', '--no-install-recommends', 'chromium', 'fonts-liberation'], options);
}

// From 3.34 on, Azurite sends telemetry.
const AZURITE = 'azurite@3.33.0';

export default function setUp() {
  installInto(ENVIRONMENT, ['--requirement', join(import.meta.dirname, '../full/requirements.txt')]);
  if (!existsSync(join(NODE_TOOLS, 'node_modules/azurite')))
    execFileSync('npm', ['install', '--prefix', NODE_TOOLS, '--no-audit', '--no-fund', '--loglevel=error', AZURITE], {
      stdio: 'inherit',
    });
  if (!findChromium()) installChromium();
}
