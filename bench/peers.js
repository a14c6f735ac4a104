import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { environmentPython, installInto } from '../dist/cli/python.js';
import { output, setOutput } from '../dist/display/output.js';
import { sampleDataPath } from '../dist/spark/storage/sample-data/cache.js';

/** The tutorials' generated data. The run says once that it uses it, so the notice of each process is left out. */
async function generatedData() {
  const sink = output();
  setOutput({ ...sink, notice: () => undefined });
  return sampleDataPath('').finally(() => setOutput(sink));
}

export const PROJECT = resolve(import.meta.dirname, '..');
const REAL_DATA = resolve(PROJECT, '../shared/data');
export const HAS_REAL_DATA = existsSync(REAL_DATA);
export const DATA = HAS_REAL_DATA ? REAL_DATA : await generatedData();
const ENVIRONMENT = join(PROJECT, '.venv');
export const NODE_PEERS = join(ENVIRONMENT, 'node-peers');

const PYTHON_PACKAGES = ['ipykernel', 'psutil', 'pyspark==4.3.0', 'scikit-learn', 'lightgbm', 'pandas', 'pyarrow'];
// tslab's fork of TypeScript cannot read later types of Node.
const NODE_PACKAGES = ['tslab', 'deno', '@types/node@18', '@duckdb/node-api@1.5.6-r.1'];

export function installPeers() {
  installInto(ENVIRONMENT, PYTHON_PACKAGES);
  if (!existsSync(join(NODE_PEERS, 'node_modules/tslab')))
    execFileSync(
      'npm',
      ['install', '--prefix', NODE_PEERS, '--no-audit', '--no-fund', '--loglevel=error', ...NODE_PACKAGES],
      { stdio: 'inherit' },
    );
}

export const duckdbApi = () => createRequire(join(NODE_PEERS, 'any.js'))('@duckdb/node-api');

export const PYTHON = environmentPython(ENVIRONMENT);

const env = {
  ...process.env,
  PATH: `${dirname(PYTHON)}${delimiter}${process.env.PATH}`,
  SPARK_LOCAL_IP: '127.0.0.1',
  DENO_NO_UPDATE_CHECK: '1',
  PYTHONDONTWRITEBYTECODE: '1',
};

/** Sail refuses Spark 4.3's client, so it has an environment of its own. Gives its Python. */
export const installSail = () => installInto(join(ENVIRONMENT, 'sail'), ['pysail==0.7.2', 'pyspark-client==4.1.*']);

/** The extensions that hold the queries are built for one version of DuckDB. Gives their Python. */
export const installTpcTools = () =>
  installInto(join(ENVIRONMENT, 'tpc'), ['tpcgen-cli>=4,<5', 'duckdb==1.4.4', 'duckdb-ext-tpch', 'duckdb-ext-tpcds']);

/** Starts a script of bench/peers that answers each line of JSON with another. */
export function converse(script, cwd, interpreter = PYTHON) {
  const peer = spawn(interpreter, [join(import.meta.dirname, 'peers', script)], {
    cwd,
    env,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const lines = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      peer.stdin.write(`${JSON.stringify(request)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`${script} ended with no answer.`);
      return JSON.parse(value);
    },
    async end() {
      peer.stdin.end();
      await once(peer, 'close');
    },
  };
}

/** Runs a script of bench/peers on a request, and gives the JSON of its last line. */
export function python(script, request, cwd) {
  const printed = execFileSync(PYTHON, [join(import.meta.dirname, 'peers', script)], {
    input: JSON.stringify(request),
    cwd,
    env,
    stdio: 'pipe',
    maxBuffer: 1 << 28,
  });
  return JSON.parse(String(printed).trim().split('\n').at(-1));
}
