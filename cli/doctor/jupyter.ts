import { findJupyterLab } from '../jupyter.js';
import { findPython, outputOf } from '../python.js';
import type { Finding } from './finding.js';

function python(): Finding {
  const command = findPython();
  const text = command && outputOf(command, ['-c', 'import sys; print(sys.version.split()[0], "at", sys.executable)']);
  return { subject: 'Python', text: text ?? 'none of 3.9 or later is on the PATH' };
}

function jupyterLab(): Finding {
  const subject = 'JupyterLab';
  const [command, ...args] = findJupyterLab() ?? [];
  if (!command) {
    const remedy = 'Install Python 3.9 or later, and run "typespark lab". "typespark run" needs neither.';
    return findPython()
      ? { subject, text: 'not found. "typespark lab" installs it' }
      : { subject, text: 'not found', remedy };
  }
  const version = outputOf(command, [...args, '--version']) ?? 'does not start';
  return {
    subject,
    text: `${version}, by ${[command, ...args].join(' ')}`,
    remedy: parseInt(version) >= 4 ? undefined : 'Run "pip install --upgrade jupyterlab" in its environment.',
  };
}

export function jupyter(): Finding[] {
  return [python(), jupyterLab()];
}

/** Where the Jupyter on the PATH looks for kernels, by its own account. */
export function jupyterDataFolders(): string[] | undefined {
  try {
    return (JSON.parse(outputOf('jupyter', ['--paths', '--json']) ?? '') as { data: string[] }).data;
  } catch {
    return undefined;
  }
}
