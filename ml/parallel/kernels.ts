import { nearestCentersBlock } from '../clustering/nearest-centers.js';
import { emStepBlock, likelihoodBoundBlock, topicStatisticsBlock } from '../clustering/topic-inference.js';
import { gramianBlock, gramianProductBlock, symmetricEigenpairs } from '../linalg/products.js';
import { linearLossBlock } from '../linear/losses.js';
import { solveDirectly } from '../linear/normal-equations.js';
import { recommendBlock, solveFactorsBlock } from '../recommendation/factors.js';
import { binRows, forestVotesBlock, growForestTree, growWithCrew } from '../tree/ensembles.js';

/**
 * The functions that a worker thread can run. Each takes and gives plain data, in which large arrays are in shared
 * memory. Their files must not import the engine, which every thread would then load.
 */
export const KERNELS = {
  binRows,
  emStepBlock,
  forestVotesBlock,
  gramianBlock,
  gramianProductBlock,
  growForestTree,
  growWithCrew,
  likelihoodBoundBlock,
  linearLossBlock,
  nearestCentersBlock,
  recommendBlock,
  solveDirectly,
  solveFactorsBlock,
  symmetricEigenpairs,
  topicStatisticsBlock,
};

export type KernelName = keyof typeof KERNELS;
export type KernelInput<Name extends KernelName> = Parameters<(typeof KERNELS)[Name]>[0];
export type KernelOutput<Name extends KernelName> = ReturnType<(typeof KERNELS)[Name]>;
