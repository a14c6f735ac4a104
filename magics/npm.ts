import { existsSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { UsageError, defineMagic } from './magic.js';
import { runCommand } from './shell.js';

/** The notebook's folder, wherever a cell has moved to since. */
const FOLDER = process.cwd();

export const npm = defineMagic({
  name: 'npm',
  forms: ['line'],
  summary: "Runs npm in the notebook's folder. What %npm install NAME adds can be imported at once.",
  body: 'text',
  choices: ['install', 'uninstall', 'update', 'list'],
  flags: {},
  async run({ text }, host) {
    if (text.trim() === '') throw new UsageError('%npm needs a command, such as %npm install NAME.');
    // With no package.json here, npm would change a project in some folder above.
    const prefix = existsSync(`${FOLDER}/package.json`) ? '' : ' --prefix .';
    // Jupyter may have been started without Node on its PATH, and npm lies beside Node.
    const env = {
      PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH ?? ''}`,
      npm_config_fund: 'false',
      npm_config_progress: 'false',
    };
    try {
      await runCommand(`npm${prefix} ${text.trim().replace(/\s*\n\s*/g, ' ')}`, env, FOLDER);
    } finally {
      host.packagesChanged();
    }
    return undefined;
  },
});
