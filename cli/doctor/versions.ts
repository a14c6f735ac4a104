import { availableParallelism, release, totalmem, type } from 'node:os';
import { PACKAGE_ROOT, VERSION, typescriptVersion } from '../../kernel/installation.js';
import { type Finding, firstLine } from './finding.js';

const REINSTALL = `Install typespark again on this machine, with optional dependencies${
  process.platform === 'win32' ? ", and install Microsoft's Visual C++ Redistributable" : ''
}.`;

async function nativeLibrary(subject: string, version: () => Promise<string>): Promise<Finding> {
  try {
    return { subject, text: await version() };
  } catch (error) {
    return { subject, text: `does not load: ${firstLine(error)}`, remedy: REINSTALL };
  }
}

export async function versions(): Promise<Finding[]> {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 30;
  return [
    { subject: 'typespark', text: `${VERSION} in ${PACKAGE_ROOT}` },
    {
      subject: 'Node',
      text: `${process.versions.node} at ${process.execPath}`,
      remedy: major < 20 || (major === 20 && minor < 19) ? 'Install Node 20.19 or later.' : undefined,
    },
    {
      subject: 'System',
      text: `${type()} ${release()} ${process.arch}, ${availableParallelism()} cores, ${memory.toFixed(0)} GB`,
    },
    {
      subject: 'Locale',
      text: `${Intl.DateTimeFormat().resolvedOptions().locale}, ${Intl.DateTimeFormat().resolvedOptions().timeZone}`,
    },
    { subject: 'TypeScript', text: typescriptVersion() },
    await nativeLibrary('DuckDB', async () => (await import('@duckdb/node-bindings')).default.library_version()),
    await nativeLibrary('ZeroMQ', async () => (await import('zeromq')).version),
  ];
}
