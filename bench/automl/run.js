// The accuracy benchmarks: npm run bench:automl -- [taxi] [small] [--seconds N] [--seed N] [--root DIR] [--python FILE]
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { environmentPython, installInto } from '../../dist/cli/python.js';
import { benchSmallSets } from './small-sets.js';
import { benchTaxi } from './taxi.js';

const text = { type: 'string' };
const { values, positionals } = parseArgs({
  options: { seconds: text, seed: text, root: text, python: text, verbose: { type: 'boolean' } },
  allowPositionals: true,
});

function peerPython() {
  const folder = resolve(import.meta.dirname, '../../.venv');
  installInto(folder, ['lightgbm', 'scikit-learn']);
  return environmentPython(folder);
}

const options = (seconds) => ({
  ...values,
  seconds: Number(values.seconds ?? seconds),
  seed: Number(values.seed ?? 0),
});
const BENCHMARKS = {
  taxi: () => benchTaxi(options(60)),
  small: () => benchSmallSets({ ...options(15), python: values.python ?? peerPython() }),
};

for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  if (!Object.hasOwn(BENCHMARKS, name)) throw new Error(`There is no benchmark "${name}". Choose taxi or small.`);
  if (!(await BENCHMARKS[name]())) process.exitCode = 1;
}
