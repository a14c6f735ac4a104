import { homedir } from 'node:os';
import { sep } from 'node:path';
import { parseArgs } from 'node:util';
import type { Finding } from './doctor/finding.js';
import { jupyter } from './doctor/jupyter.js';
import { kernels } from './doctor/kernels.js';
import { folders, variables } from './doctor/machine.js';
import { versions } from './doctor/versions.js';

const SUBJECT_WIDTH = 17;

function print({ subject, text, remedy }: Finding): void {
  const line = `${remedy ? 'FAULT' : 'ok   '} ${subject.padEnd(SUBJECT_WIDTH)} ${text}`;
  const lines = remedy ? `${line}\n${' '.repeat(SUBJECT_WIDTH + 7)}${remedy}` : line;
  // A report is pasted in public, and the home folder holds the user's name.
  console.log(homedir().length > 1 ? lines.replaceAll(` ${homedir()}${sep}`, ` ~${sep}`) : lines);
}

export async function run(args: string[]): Promise<void> {
  parseArgs({ args });
  // JupyterLab's client logs each connection.
  console.debug = () => undefined;
  let faults = 0;
  for (const check of [versions, folders, () => [variables()], jupyter, kernels]) {
    const findings = await check();
    findings.forEach(print);
    faults += findings.filter(({ remedy }) => remedy).length;
  }
  console.log(
    faults === 0 ? '\nNo fault was found.' : `\n${faults} ${faults === 1 ? 'fault was' : 'faults were'} found.`,
  );
  process.exitCode = faults === 0 ? 0 : 1;
}
