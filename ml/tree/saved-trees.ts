import type { LooseRow } from '../../spark/api/row-types.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { BIGINT, DOUBLE, INT, STRING, arrayOf } from '../../spark/plan/types.js';
import { columnsOf } from '../local-frames.js';
import type { Params } from '../params/params.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { metadataText } from '../persistence/metadata.js';
import { type SparkTree, routeUnseenCategories, statsAt } from './spark-tree.js';
import { blankTree } from './tree.js';

const NODE = columnsOf({
  id: INT,
  prediction: DOUBLE,
  impurity: DOUBLE,
  impurityStats: arrayOf(DOUBLE, false),
  rawCount: BIGINT,
  gain: DOUBLE,
  leftChild: INT,
  rightChild: INT,
  split: columnsOf({ featureIndex: INT, leftCategoriesOrThreshold: arrayOf(DOUBLE, false), numCategories: INT }),
});

export function leftCategories(mask: Uint8Array): number[] {
  return [...mask.keys()].filter((category) => mask[category]);
}

function nodeRows(tree: SparkTree): unknown[][] {
  return Array.from(tree.features, (feature, node) => {
    const mask = tree.categories[node];
    const split = [
      feature,
      mask ? leftCategories(mask) : feature < 0 ? [] : [tree.thresholds[node]],
      mask?.length ?? -1,
    ];
    const [left, right] = [feature < 0 ? -1 : node + 1, tree.rightChildren[node]];
    return [
      node,
      tree.predictions[node],
      tree.impurities[node],
      statsAt(tree, node),
      tree.rowCounts[node],
      tree.gains[node],
      left,
      right,
      split,
    ];
  });
}

function treeOfRows(rows: LooseRow[]): SparkTree {
  rows.sort((left, right) => left.id - right.id);
  const tree = blankTree(rows.length);
  if (rows.length === 0) throw illegalArgument('A saved tree has no nodes.');
  rows.forEach(({ id, leftChild, rightChild, split }, node) => {
    if (
      id !== node ||
      (leftChild >= 0 && !(leftChild === node + 1 && rightChild > leftChild && rightChild < rows.length))
    )
      throw illegalArgument(`The nodes of a saved tree do not fit together, at node ${id}.`);
    if (leftChild < 0) return;
    const bounds = split.leftCategoriesOrThreshold as number[];
    tree.features[node] = split.featureIndex;
    tree.rightChildren[node] = rightChild;
    if (split.numCategories < 0) tree.thresholds[node] = bounds[0];
    else
      tree.categories[node] = new Uint8Array(split.numCategories).map((_, category) =>
        Number(bounds.includes(category)),
      );
  });
  routeUnseenCategories(tree);
  const [predictions, impurities, gains, rowCounts] = ['prediction', 'impurity', 'gain', 'rawCount'].map((name) =>
    Float64Array.from(rows, (row) => row[name] ?? -1),
  );
  return {
    ...tree,
    predictions,
    impurities,
    gains,
    rowCounts,
    stats: Float64Array.from(rows.flatMap((row) => row.impurityStats)),
  };
}

export function savedTree(tree: SparkTree, metadata: SavedContents['metadata']): SavedContents {
  return { metadata, tables: { data: { schema: NODE, rows: nodeRows(tree) } } };
}

export async function restoreTree(source: SavedSource): Promise<SparkTree> {
  return treeOfRows(await source.table('data'));
}

export function savedEnsemble(
  members: readonly (Params & { tree: SparkTree })[],
  weights: readonly number[],
  metadata: SavedContents['metadata'],
): SavedContents {
  return {
    metadata: { ...metadata, numTrees: members.length },
    tables: {
      data: {
        schema: columnsOf({ treeID: INT, nodeData: NODE }),
        rows: members.flatMap(({ tree }, index) => nodeRows(tree).map((row) => [index, row])),
      },
      treesMetadata: {
        // Spark 4.0 reads these by name, and later releases by position.
        schema: columnsOf({ treeID: INT, metadata: STRING, weights: DOUBLE }),
        rows: members.map((member, index) => [index, metadataText(member), weights[index]]),
      },
    },
  };
}

export async function restoreEnsemble(source: SavedSource): Promise<{ trees: SparkTree[]; weights: number[] }> {
  // Releases of Spark name these three columns differently.
  const members = (await source.table('treesMetadata')).map((row) => Object.values(row) as [number, string, number]);
  const nodes = members.map((): LooseRow[] => []);
  for (const { treeID, nodeData } of await source.table('data')) nodes[treeID].push(nodeData);
  return {
    trees: nodes.map(treeOfRows),
    weights: members.sort(([left], [right]) => left - right).map(([, , weight]) => weight),
  };
}
