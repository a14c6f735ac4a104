import { expect, it } from 'vitest';
import { binColumns } from '../../ml/tree/bins.js';
import { disband, newCrew } from '../../ml/tree/crew.js';
import { TreeGrower, leafOfRow, preorder } from '../../ml/tree/grower.js';
import { numberTargets } from '../../ml/tree/histogram.js';
import { leafOf, treeOf } from '../../ml/tree/tree.js';
import { Random } from '../../spark/plan/random.js';

const column = (values, feature = 0) => ({ feature, values: Float64Array.from(values) });

function grow(columns, labels, rules, weights = undefined) {
  const data = binColumns(columns, labels.length, 255);
  const crew = newCrew(data, numberTargets(Float64Array.from(labels), weights));
  crew.rows.set([...labels.keys()]);
  const root = new TreeGrower(crew, { impurity: 'variance', minCount: 1, maxDepth: 30, ...rules }).grow(
    labels.length,
    new Random(1),
  );
  disband(crew);
  return { root, data, usedLoops: crew.loops !== undefined, nodes: preorder(root), tree: treeOf(preorder(root), data) };
}

const thresholdsOf = ({ tree }) => [...tree.thresholds].filter((_, node) => tree.features[node] >= 0);

it('spends a limit on leaves where the gain is greatest', () => {
  expect(thresholdsOf(grow([column([1, 2, 3, 4, 5, 6])], [0, 1, 100, 110, 130, 132], { maxLeaves: 4 }))).toEqual([
    2.5, 4.5, 3.5,
  ]);
});

it.each([
  ['low', 0, 1],
  ['high', 9, 2],
])('sends missing values with the %s ones when their labels are alike', (_, label, leaf) => {
  const { tree } = grow([column([1, 2, NaN, 3, 4])], [0, 0, label, 9, 9], { maxDepth: 1 });
  expect([tree.thresholds[0], leafOf(tree, Float64Array.of(NaN))]).toEqual([2.5, leaf]);
});

it('splits on whether a value is missing', () => {
  const { tree } = grow([column([5, 5, NaN, NaN])], [0, 0, 1, 1], {});
  expect([7, NaN].map((value) => leafOf(tree, Float64Array.of(value)))).toEqual([1, 2]);
});

it("takes Newton's gain from gradients, Hessians and an L2 penalty", () => {
  const { root } = grow([column([1, 2])], [-3, 4], { l2: 1 }, Float64Array.of(2, 3));
  expect(root.branch.split.gain).toBeCloseTo(9 / 3 + 16 / 4 - 1 / 6, 12);
});

it('fits every label with random cuts, which are not the best ones', () => {
  const labels = Array.from({ length: 50 }, (_, row) => row);
  const grown = grow([column(labels)], labels, { randomCuts: true });
  expect(labels.map((row) => leafOfRow(grown.root, grown.data, row).totals[1])).toEqual(labels);
  expect(thresholdsOf(grown)).not.toEqual(thresholdsOf(grow([column(labels)], labels, {})));
});

it.each([
  ['no weights', undefined],
  ['weights', Float64Array.from({ length: 400 }, (_, row) => 1 + (row % 3))],
])('grows the same tree from sparse columns as WebAssembly does from dense ones, with %s', (_, weights) => {
  const random = new Random(7);
  const dense = Array.from({ length: 12 }, (_, feature) =>
    column(
      Array.from({ length: 400 }, () => (random.next() < 0.1 ? random.between(-4, 9) : 0)),
      feature,
    ),
  );
  const sparse = dense.map(({ feature, values }) => ({
    feature,
    values: values.filter(Boolean),
    rows: Int32Array.from(values.keys()).filter((row) => values[row]),
  }));
  const labels = Array.from(
    { length: 400 },
    (_, row) => dense[3].values[row] - dense[8].values[row] ** 2 + random.between(0, 3),
  );
  const [fromDense, fromSparse] = [dense, sparse].map((columns) => grow(columns, labels, { maxDepth: 6 }, weights));
  expect([fromDense.data.bins.kind, fromSparse.data.bins.kind]).toEqual(['dense', 'sparse']);
  expect([fromDense.usedLoops, fromSparse.usedLoops]).toEqual([true, false]);
  expect(fromSparse.tree).toEqual(fromDense.tree);
  expect(fromDense.nodes.length).toBeGreaterThan(20);
});

it.each([
  ['every row', (rows) => rows],
  ['a sample', (rows) => rows.filter((row) => row % 3 > 0)],
  ['rows that repeat', (rows) => rows.map((row) => row - (row % 2))],
])('leaves each leaf its own rows in order, from %s', (_, pick) => {
  const random = new Random(3);
  const columns = [0, 1, 2].map((feature) =>
    column(
      Array.from({ length: 3001 }, () => random.next()),
      feature,
    ),
  );
  const labels = columns[0].values.map((value, row) => value ** 20 - columns[1].values[row] ** 9);
  const [data, rows] = [binColumns(columns, 3001, 255), pick([...labels.keys()])];
  const crew = newCrew(data, numberTargets(labels));
  crew.rows.set(rows);
  const rules = { impurity: 'variance', minCount: 5, maxDepth: 30, maxLeaves: 40 };
  const root = new TreeGrower(crew, rules).grow(rows.length, random);
  const leaves = preorder(root).filter(({ branch }) => !branch);
  expect(leaves).toHaveLength(40);
  expect(leaves.map(({ start, end }) => [...crew.rows.subarray(start, end)])).toEqual(
    leaves.map((leaf) => rows.filter((row) => leafOfRow(root, data, row) === leaf)),
  );
});

it.each([1, 3, 301])('finds the one feature that counts, as the last of %i', (count) => {
  const random = new Random(count);
  const columns = Array.from({ length: count }, (_, feature) =>
    column(
      Array.from({ length: 5000 }, () => random.between(0, 249)),
      feature,
    ),
  );
  const labels = columns.at(-1).values.map((value) => Number(value > 99));
  const { tree, usedLoops } = grow(columns, labels, {});
  expect([usedLoops, [...tree.features], tree.thresholds[0]]).toEqual([true, [count - 1, -1, -1], 99.5]);
});
