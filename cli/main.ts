#!/usr/bin/env node
import { didYouMean } from '../spark/plan/errors.js';

interface Subcommand {
  readonly usage: string;
  readonly summary: string;
  load(): Promise<{ run(args: string[]): Promise<void> | void }>;
}

const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  install: {
    usage: '[--user | --sys-prefix | --prefix DIR] [--name NAME] [--display-name TEXT]',
    summary: 'Registers the kernel with Jupyter.',
    load: () => import('./install.js'),
  },
  lab: {
    usage: '[FOLDER] [JupyterLab options]',
    summary: 'Registers the kernel and opens JupyterLab, by default on the tutorials.',
    load: () => import('./lab.js'),
  },
  run: {
    usage: 'NOTEBOOK [--output FILE] [--html FILE] [--param NAME=VALUE]... [--hide-code] [--no-execute]',
    summary: 'Runs a notebook with no Python, and saves it or an HTML report that works offline.',
    load: () => import('./run.js'),
  },
  serve: {
    usage: 'NAME[/VERSION] [--port 5001] [--workspace NAME] [--folder DIR] [--max-body-bytes N]',
    summary: "Serves a registered model on 127.0.0.1, by MLflow's scoring protocol.",
    load: () => import('./serve.js'),
  },
  doctor: {
    usage: '',
    summary: 'Checks this installation, prints what a bug report needs, and says how to mend what it finds.',
    load: () => import('./doctor.js'),
  },
  kernel: {
    usage: 'CONNECTION_FILE',
    summary: 'Runs the kernel. Jupyter calls this.',
    load: () => import('./kernel.js'),
  },
};

function help(): string {
  return [
    'Usage:',
    ...Object.entries(SUBCOMMANDS).map(
      ([name, { usage, summary }]) => `  ${`typespark ${name} ${usage}`.trim()}\n      ${summary}`,
    ),
  ].join('\n');
}

async function main([name = '--help', ...args]: string[]): Promise<void> {
  if (name === '--version') return console.log((await import('../kernel/installation.js')).VERSION);
  if ([name, args[0]].some((word) => word === '--help' || word === '-h')) return console.log(help());
  if (!Object.hasOwn(SUBCOMMANDS, name))
    throw new Error(`There is no command "${name}".${didYouMean(name, Object.keys(SUBCOMMANDS), 1)}\n${help()}`);
  await (await SUBCOMMANDS[name].load()).run(args);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(`typespark: ${(error as Error).message}`);
  process.exitCode = 1;
}
