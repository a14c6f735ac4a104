import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { folderWith } from './files.js';
import { findChromium, withPythonTools } from './outside-parts.js';
import { PROJECT } from './shared.js';

const QUIET_LAB = [
  '--no-browser',
  '--ip=127.0.0.1',
  '--port=0',
  '--LabApp.news_url=',
  '--LabApp.extension_manager=readonly',
  '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
];
const QUIET_BROWSER = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** Real JupyterLab on a folder, started by `typespark lab`. */
export async function startLab(folder, { args = [], env = {} } = {}) {
  const token = randomUUID();
  const settings = { JUPYTER_TOKEN: token, JUPYTER_CONFIG_DIR: folderWith(), JUPYTER_DATA_DIR: folderWith(), ...env };
  const lab = spawn(process.execPath, [join(PROJECT, 'dist/cli/main.js'), 'lab', folder, ...QUIET_LAB, ...args], {
    env: withPythonTools(settings),
  });
  const exited = once(lab, 'exit');
  let log = '';
  const base = await new Promise((resolve, reject) => {
    lab.stderr.on('data', (text) => {
      const [address] = /http:\/\/127\.0\.0\.1:[1-9]\d*\/\S*?(?=lab\?)/.exec((log += text)) ?? [];
      if (address) resolve(address);
    });
    exited.then(() => reject(new Error(`JupyterLab ended:\n${log}`)));
  });
  return {
    base,
    token,
    urlOf: (notebook) => `${base}lab/tree/${notebook}?token=${token}`,
    async stop() {
      lab.kill();
      await exited;
    },
  };
}

/** A page in Chromium that can reach this machine alone. */
export async function openBrowser(viewport = { width: 1280, height: 1000 }) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_BROWSER });
  const page = await browser.newPage({ viewport });
  await page.route(
    (url) => url.protocol.startsWith('http') && url.hostname !== '127.0.0.1',
    (route) => route.abort(),
  );
  return { page, close: () => browser.close() };
}

export async function screenshot(target, name) {
  mkdirSync(join(PROJECT, 'test-results'), { recursive: true });
  await target.screenshot({ path: join(PROJECT, 'test-results', `${name}.png`) });
}
