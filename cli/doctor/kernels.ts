import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { PLOTLY_FILE } from '../../display/page-script.js';
import { prefixDataFolder, userDataFolder } from '../kernelspec.js';
import { type Finding, firstLine } from './finding.js';
import { jupyterDataFolders } from './jupyter.js';

const START_SECONDS = 60;
const MOST_LOG_LINES = 3;
/** The embedded engine is asked, whatever cluster the settings name. */
const TRIAL_CELL = `const count: number = await spark.range(3).count();
console.log(JSON.stringify([count, process.versions.node, process.argv[1]]))`;

interface Kernelspec {
  readonly argv: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

function dataFolders(): string[] {
  const { JUPYTER_PATH, VIRTUAL_ENV, CONDA_PREFIX, PROGRAMDATA } = process.env;
  const prefixes = [VIRTUAL_ENV, CONDA_PREFIX, ...(PROGRAMDATA ? [] : ['/usr/local', '/usr'])];
  return [
    ...(JUPYTER_PATH?.split(delimiter) ?? []),
    userDataFolder(),
    ...prefixes.flatMap((prefix) => (prefix ? prefixDataFolder(prefix) : [])),
    ...(PROGRAMDATA ? [join(PROGRAMDATA, 'jupyter')] : []),
  ];
}

function ownKernelsIn(dataFolder: string): { name: string; folder: string }[] {
  const kernels = join(dataFolder, 'kernels');
  try {
    return readdirSync(kernels)
      .map((name) => ({ name, folder: join(kernels, name) }))
      .filter(({ name, folder }) => name === 'typespark' || existsSync(join(folder, 'launch.mjs')));
  } catch {
    return [];
  }
}

function readKernelspec(folder: string): Kernelspec {
  try {
    const spec = JSON.parse(readFileSync(join(folder, 'kernel.json'), 'utf8')) as Kernelspec;
    if (spec.argv.length > 0) return spec;
  } catch {
    // JSON's own message would quote the file, whose variables may be secret.
  }
  throw new Error('its kernel.json is missing or malformed');
}

/** Starts the kernel as Jupyter would, runs a query in it, and says what ran. */
async function tryKernel(folder: string, onLog: (text: string) => void): Promise<string> {
  const { argv, env } = readKernelspec(folder);
  const { launchKernel } = await import('../../kernel/client/launch.js');
  const { executeCell } = await import('../../kernel/client/execute.js');
  const signal = AbortSignal.timeout(START_SECONDS * 1000);
  const started = performance.now();
  const launched = await launchKernel({
    cwd: folder,
    argv,
    env: { ...process.env, ...env, SPARK_REMOTE: undefined },
    onLog,
    signal,
  }).catch((error: Error) => {
    throw signal.aborted ? new Error(`it did not answer in ${START_SECONDS} seconds`) : error;
  });
  try {
    const ended = new Promise<never>((_, reject) =>
      launched.process.once('close', () => reject(new Error('it ended in its first cell'))),
    );
    const { reply, outputs } = await Promise.race([executeCell(launched.kernel, { code: TRIAL_CELL }), ended]);
    if (reply.status === 'error') throw new Error(`its first cell failed with ${reply.ename}: ${reply.evalue}`);
    const printed = outputs.flatMap((output) => (output.name === 'stdout' ? output.text : [])).join('');
    const [count, node, main] = JSON.parse(printed) as [number, string, string];
    if (count !== 3) throw new Error(`it counted ${count} rows of 3`);
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    return `ran a query in ${seconds} s, on Node ${node} from ${join(main, '../../../..')}`;
  } finally {
    await launched.shutDown().catch(() => launched.kernel.dispose());
  }
}

async function checkKernel(name: string, folder: string, isSeen: boolean): Promise<Finding> {
  const subject = `Kernel ${name}`;
  const install = `typespark install${name === 'typespark' ? '' : ` --name ${name}`}`;
  const isUsers = folder.startsWith(userDataFolder());
  const repair = `Run "${install}"${isUsers ? '' : `, and remove ${folder}`}.`;
  let log = '';
  try {
    const text = `${folder} ${await tryKernel(folder, (more) => (log += more))}`;
    if (!existsSync(join(folder, PLOTLY_FILE)))
      return { subject, text: `${text}, but lacks plotly.js`, remedy: repair };
    if (isSeen) return { subject, text };
    const remedy = `Run "${install} --sys-prefix" in Jupyter's environment.`;
    return { subject, text: `${text}, but Jupyter does not look there`, remedy };
  } catch (error) {
    const said = stripVTControlCharacters(log).trim().split('\n').slice(-MOST_LOG_LINES).join(' ');
    return { subject, text: `${folder} does not work: ${firstLine(error)} ${said}`.trim(), remedy: repair };
  }
}

export async function kernels(): Promise<Finding[]> {
  const searched = jupyterDataFolders();
  const found = [...new Set([...(searched ?? []), ...dataFolders()])].flatMap(ownKernelsIn);
  if (found.length === 0)
    return [{ subject: 'Kernel', text: 'none is registered', remedy: 'Run "typespark install".' }];
  const findings: Finding[] = [];
  for (const { name, folder } of found) {
    // Of two kernels with one name, Jupyter starts the first.
    const first = found.find((other) => other.name === name)!.folder;
    const isSeen = searched?.some((dataFolder) => folder.startsWith(dataFolder)) ?? true;
    findings.push(
      first === folder
        ? await checkKernel(name, folder, isSeen)
        : { subject: `Kernel ${name}`, text: `${folder} is hidden by ${first}` },
    );
  }
  return findings;
}
