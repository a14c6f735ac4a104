import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { AutoMLConfig, Experiment, Workspace } from '../../automl/index.js';
import { Random } from '../../spark/plan/random.js';
import { folderWith } from './files.js';
import { PROJECT } from './shared.js';

const CLI = join(PROJECT, 'dist/cli/main.js');
const COLOURS = { red: 0, green: 10, blue: 25 };

export function rowsOf(count, make, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, index) => make(random, index));
}

/** The price is exactly 3 × size + 2 × hour + the colour's own amount. */
export const priced = (count = 200, seed = 1) =>
  rowsOf(
    count,
    (random) => {
      const [size, hour, colour] = [10 * random.next(), random.between(1, 9), random.pick(Object.keys(COLOURS))];
      return { size, hour, colour, price: 3 * size + 2 * hour + COLOURS[colour] };
    },
    seed,
  );

export const newWorkspace = (folder = folderWith()) => new Workspace({ name: 'tests', folder, trackingUri: '' });

/** A run that is bounded by its iterations, and never by the clock. */
export function train(options = {}, { workspace = newWorkspace(), ...submission } = {}) {
  const defaults = { task: 'regression', trainingData: priced(), labelColumnName: 'price', iterations: 1 };
  const config = new AutoMLConfig({
    ...defaults,
    experimentTimeoutMinutes: 60,
    maxConcurrentIterations: 2,
    ...options,
  });
  return new Experiment(workspace, 'prices').submit(config, submission);
}

export const modelOf = async (options) => (await (await train(options)).getOutput()).fittedModel;

/** Starts `typespark serve` on a free port. */
export async function startServing(args, env = {}) {
  const child = spawn(process.execPath, [CLI, 'serve', ...args, '--port', '0'], { env: { ...process.env, ...env } });
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  const [line] = await Promise.race([once(child.stdout, 'data'), once(child, 'close')]);
  const address = /http:\/\/[\d.:]+/.exec(line)?.[0];
  if (!address) throw new Error(errors);
  const post = async (body, type = 'application/json') => {
    const text = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const response = await fetch(`${address}/invocations`, {
      method: 'POST',
      headers: { 'content-type': type },
      body: text,
    });
    return { status: response.status, ...(await response.json()) };
  };
  return { address, post, stop: () => child.kill() };
}
