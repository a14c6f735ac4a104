import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installInto } from '../../cli/python.js';
import { installDebianPackages } from './debian.js';
import { ENVIRONMENT, NODE_TOOLS, findChromium } from './outside-parts.js';

// From 3.34 on, Azurite sends telemetry.
const AZURITE = 'azurite@3.33.0';

export default function setUp() {
  installInto(ENVIRONMENT, ['--requirement', join(import.meta.dirname, '../full/requirements.txt')]);
  if (!existsSync(join(NODE_TOOLS, 'node_modules/azurite')))
    execFileSync('npm', ['install', '--prefix', NODE_TOOLS, '--no-audit', '--no-fund', '--loglevel=error', AZURITE], {
      stdio: 'inherit',
    });
  if (!findChromium())
    installDebianPackages(
      ['chromium', 'fonts-liberation'],
      'These tests need Chromium. Install it, or set CHROMIUM_PATH.',
    );
}
