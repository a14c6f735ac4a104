import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import { DenseVector, type SparseVector, type Vector } from '../../spark/plan/vectors.js';
import type { LearnedTable } from '../learned-table.js';
import { rowVector } from '../linalg/sparse-rows.js';
import type { Params } from '../params/params.js';
import type { PredictionModel } from '../prediction.js';
import { type ComputedColumn, type ModelClass, checkedFrame } from '../stage.js';
import { checkNumberColumns, readTrainingData } from '../training-data.js';
import { BOOSTING_LOSSES } from './ensembles.js';
import type { Forest } from './forest.js';
import { leafOf } from './tree.js';

/** What every tree model has. */
export interface TreeMembers {
  /** @internal */
  forest: Forest;
  /** @internal */
  learned(): LearnedTable;
  /** The length of the vectors that it takes. */
  readonly numFeatures: number;
  /** Each feature's share of the gain of all splits. */
  readonly featureImportances: SparseVector;
  /** Every split and leaf, as text. */
  readonly toDebugString: string;
}

/** What a model of one tree has. */
export interface SingleTreeMembers extends TreeMembers {
  /** The most splits from the root to a leaf. */
  readonly depth: number;
  /** The splits and the leaves. */
  readonly numNodes: number;
  /** The leaf that a vector reaches, numbered in preorder. */
  predictLeaf(features: Vector): number;
}

/** What a model of many trees has. */
export interface EnsembleMembers extends TreeMembers {
  /** What each tree counts for. */
  readonly treeWeights: readonly number[];
  /** The splits and the leaves of all the trees. */
  readonly totalNumNodes: number;
  /** The leaf that a vector reaches in each tree, numbered in preorder. */
  predictLeaf(features: Vector): DenseVector;
}

/** A classifier's or a regressor's base class, for a model that is held in a `forest`. */
function withForest(base: ModelClass<PredictionModel>): ModelClass<PredictionModel & TreeMembers> {
  abstract class TreeModel extends base {
    forest!: Forest;

    get numFeatures(): number {
      return this.forest.featureCount;
    }

    get featureImportances(): SparseVector {
      return this.forest.importances();
    }

    get toDebugString(): string {
      return this.forest.debugString(this);
    }

    override columns(schema: StructType): ComputedColumn[] {
      return [...super.columns(schema), this.forest.leafColumn(this, schema)];
    }

    override learned(): LearnedTable {
      return this.forest.learned(this);
    }
  }
  return TreeModel;
}

export function withTree<Base extends PredictionModel>(base: ModelClass<Base>): ModelClass<SingleTreeMembers & Base> {
  abstract class SingleTreeModel extends withForest(base) {
    get depth(): number {
      return this.forest.depth;
    }

    get numNodes(): number {
      return this.forest.nodeCount;
    }

    predictLeaf(features: Vector): number {
      return this.forest.leaves(this.checked(features))[0];
    }
  }
  return SingleTreeModel as unknown as ModelClass<SingleTreeMembers & Base>;
}

export function withTrees<Base extends PredictionModel>(base: ModelClass<Base>): ModelClass<EnsembleMembers & Base> {
  abstract class EnsembleModel extends withForest(base) {
    get treeWeights(): readonly number[] {
      return this.forest.weights;
    }

    get totalNumNodes(): number {
      return this.forest.nodeCount;
    }

    predictLeaf(features: Vector): DenseVector {
      return new DenseVector(this.forest.leaves(this.checked(features)));
    }
  }
  return EnsembleModel as unknown as ModelClass<EnsembleMembers & Base>;
}

/** Gives one tree of an ensemble, as a model, the ensemble's params. */
export function asMember<Member extends Params>(member: Member, ensemble: Params, index: number): Member {
  return member.inherit(`${ensemble.uid}_${index}`, ensemble.givenParams(), {});
}

/** The mean loss on a frame after each tree of a boosted model. */
export async function lossByIteration(
  model: PredictionModel & TreeMembers,
  frame: DataFrame,
  lossName: keyof typeof BOOSTING_LOSSES,
): Promise<number[]> {
  checkNumberColumns(model, await checkedFrame(frame, 'evaluateEachIteration').schema(), 'labelCol', 'weightCol');
  const { rows, labels, weights } = await readTrainingData(model, frame);
  const { forest } = model;
  const { loss } = BOOSTING_LOSSES[lossName];
  const totals = forest.trees.map(() => 0);
  let weightSum = 0;
  labels.forEach((label, row) => {
    const entries = forest.entries(model.checked(rowVector(rows, row)));
    const weight = weights?.[row] ?? 1;
    let score = 0;
    forest.trees.forEach((tree, index) => {
      score += forest.weights[index] * tree.predictions[leafOf(tree, entries)];
      totals[index] += weight * loss(lossName === 'logistic' ? 2 * label - 1 : label, score);
    });
    weightSum += weight;
  });
  return totals.map((total) => total / weightSum);
}
