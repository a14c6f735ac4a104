import assert from 'node:assert';
import { join } from 'node:path';
import { SUPERVISOR_FLAGS } from '../dist/kernel/installation.js';
import { report } from './measure.js';
import { NODE_PEERS, PROJECT, PYTHON, python } from './peers.js';

export const TYPESPARK = [
  process.execPath,
  ...SUPERVISOR_FLAGS,
  join(PROJECT, 'dist/cli/main.js'),
  'kernel',
  '{connection_file}',
];
const KERNELS = {
  typespark: TYPESPARK,
  tslab: [
    process.execPath,
    join(NODE_PEERS, 'node_modules/tslab/bin/tslab'),
    'kernel',
    '--config-path',
    '{connection_file}',
  ],
  Deno: [join(NODE_PEERS, 'node_modules/deno/deno'), 'jupyter', '--kernel', '--conn', '{connection_file}'],
  ipykernel: [PYTHON, '-m', 'ipykernel_launcher', '-f', '{connection_file}'],
};

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/** Each kernel runs where tslab finds Node's types. */
export function runKernel(argv, cells, more = {}) {
  return python('kernels.py', [{ argv, cells, ...more }], NODE_PEERS)[0];
}

export function measure() {
  const start = {};
  for (const [name, argv] of Object.entries(KERNELS)) {
    const runs = [1, 2, 3].map(() => runKernel(argv, ['6 * 7']));
    // tslab sometimes sends a cell's output after the cell has ended.
    assert(
      runs.some(({ outputs }) => outputs[0].includes('42')),
      `${name} gave no answer.`,
    );
    start[name] = median(runs.map(({ seconds }) => seconds[0]));
  }
  report('start to first result', start.typespark, 'tslab', start.tslab, 's', 0.8);
  for (const name of ['ipykernel', 'Deno']) report('start to first result', start.typespark, name, start[name], 's');

  const cells = [
    '6 * 7',
    'const v0: number = 0;',
    ...Array.from({ length: 510 }, (_, n) => `const v${n + 1}: number = v${n} + ${n};\nv${n + 1} * 2`),
  ];
  const [ours, tslab] = [KERNELS.typespark, KERNELS.tslab].map((argv) =>
    runKernel(argv, argv === TYPESPARK ? cells : cells.slice(0, 40), { idleAfter: [0] }),
  );
  assert(
    [ours, tslab].every(({ outputs }) =>
      outputs.some((text, cell) => cell > 20 && parseInt(text) === (cell - 2) * (cell - 1)),
    ),
  );
  const around = ({ seconds }, cell) => 1000 * median(seconds.slice(cell - 10, cell + 10));
  report('a small cell, type-checked, warm', around(ours, 20), 'tslab', around(tslab, 20), 'ms', 1);
  report('the 500th cell', around(ours, 500), 'the 20th', around(ours, 20), 'ms', 1.5);
  report('an idle kernel, all processes', ours.megabytes[0], 'tslab', tslab.megabytes[0], 'MB', 1);
}
