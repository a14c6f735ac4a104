import { parseArgs } from 'node:util';
import { prefixDataFolder, userDataFolder, writeKernelspec } from './kernelspec.js';
import { pythonPrefix } from './python.js';

const OPTIONS = {
  user: { type: 'boolean' },
  'sys-prefix': { type: 'boolean' },
  prefix: { type: 'string' },
  name: { type: 'string' },
  'display-name': { type: 'string' },
} as const;

export function run(args: string[]): void {
  const { values } = parseArgs({ args, options: OPTIONS });
  if ([values.user, values['sys-prefix'], values.prefix].filter(Boolean).length > 1)
    throw new Error('Give only one of --user, --sys-prefix and --prefix.');
  const prefix = values['sys-prefix'] ? pythonPrefix() : values.prefix;
  const folder = writeKernelspec(
    prefix ? prefixDataFolder(prefix) : userDataFolder(),
    values.name,
    values['display-name'],
  );
  console.log(`Installed the kernelspec in ${folder}`);
}
