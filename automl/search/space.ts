import { normal } from '../../ml/random.js';
import type { Random } from '../../spark/plan/random.js';
import {
  type BoostingRecipe,
  DEFAULT_BOOSTING,
  type ForestRecipe,
  type LinearRecipe,
  type Recipe,
} from '../learners/recipe.js';

/** All that the choice of recipes knows about the data. */
export interface Shape {
  /** The training rows of a fold. */
  readonly rowCount: number;
  readonly featureCount: number;
  readonly classCount: number;
  readonly hasNegativeLabels: boolean;
}

/** From this many features on, some models pick a few of them first. */
const WIDE = 100;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
const twoDigits = (value: number): number => Number(value.toPrecision(2));

/** Bounds the size of a forest, whose trees would otherwise have a leaf for each row. */
const leastForestLeaf = ({ rowCount, classCount }: Shape): number =>
  Math.ceil((rowCount * Math.max(1, classCount / 4)) / 15_000);

/** Where a search begins: unlike recipes that each suit some data, with the cheap and the likely first. */
export function portfolio(shape: Shape): Recipe[] {
  const { rowCount, featureCount, classCount } = shape;
  const isSmall = rowCount < 3000;
  const wideShare = twoDigits(clamp(60 / featureCount, 0.3, 1));
  const linear = (loss: LinearRecipe['loss'], l2: number): Recipe => ({ family: 'LinearModel', loss, l2 });
  const boosting = (changes: Partial<BoostingRecipe>): Recipe => ({
    ...DEFAULT_BOOSTING,
    loss: classCount ? 'logistic' : 'squared',
    rounds: 600,
    leaves: isSmall ? 12 : 40,
    minLeafRows: clamp(Math.round(rowCount / 40), 2, 20),
    l2: 1,
    featureShare: Math.min(0.8, wideShare),
    ...changes,
  });
  const forest = (family: ForestRecipe['family'], share: number): ForestRecipe => ({
    family,
    rounds: clamp(Math.round(300_000 / rowCount), 24, 120),
    minLeafRows: Math.max(classCount ? 1 : 2, leastForestLeaf(shape)),
    featureShare: twoDigits(classCount ? featureCount ** -0.5 : Math.min(share, 2 * wideShare)),
  });
  const forests = [forest('ExtremeRandomTrees', 0.8), forest('RandomForest', 0.4)];
  const shallow = boosting({ leaves: isSmall ? 3 : 10, rowShare: 0.7, featureShare: Math.min(0.5, wideShare) });
  const jittered = boosting({ randomCuts: true, minLeafRows: 5 });
  const screened: Recipe[] =
    featureCount < WIDE
      ? []
      : [
          boosting({ keptFeatures: 12, featureShare: 0.8, leaves: isSmall ? 8 : 40 }),
          { ...forest('ExtremeRandomTrees', 0.8), featureShare: 0.6, keptFeatures: 12 },
          boosting({ keptFeatures: 40, featureShare: 0.8 }),
        ];
  if (classCount)
    return [
      linear('logistic', 1),
      ...screened,
      boosting({}),
      ...forests,
      jittered,
      boosting({ linearStart: true }),
      shallow,
      linear('logistic', 30),
    ];
  return [
    linear('squared', 1),
    ...screened,
    boosting({}),
    boosting({ loss: 'huber', linearStart: true }),
    boosting({ loss: 'huber' }),
    ...forests,
    boosting({ linearStart: true }),
    boosting({ loss: 'absolute' }),
    linear('huber', 10),
    ...(shape.hasNegativeLabels ? [] : [boosting({ loss: 'poisson' })]),
    ...(isSmall ? [shallow, jittered, linear('squared', 100)] : []),
  ];
}

/** A recipe near another. Each number moves, or not, by a random factor. */
export function mutate(recipe: Recipe, shape: Shape, random: Random): Recipe {
  const moved = (value: number, spread: number, least: number, most: number): number =>
    twoDigits(clamp(value * Math.exp(random.next() < 0.6 ? spread * normal(random) : 0), least, most));
  if (recipe.family === 'LinearModel')
    return { ...recipe, l2: twoDigits(clamp(recipe.l2 * Math.exp(2 * normal(random)), 1e-6, 1e6)) };
  if (recipe.keptFeatures)
    recipe = { ...recipe, keptFeatures: Math.round(moved(recipe.keptFeatures, 0.6, 2, shape.featureCount)) };
  const featureShare = moved(recipe.featureShare, 0.5, 0.01, 1);
  const leafRows = (least: number): number =>
    Math.round(moved(recipe.minLeafRows, 0.8, least, Math.max(least, shape.rowCount / 8)));
  if (recipe.family !== 'GradientBoosting') {
    const rounds = Math.min(300, Math.round(recipe.rounds * 1.25));
    return { ...recipe, rounds, featureShare, minLeafRows: leafRows(leastForestLeaf(shape)) };
  }
  // Slower learning is dearer and seldom worse, so the search drifts that way.
  const learningRate = moved(recipe.learningRate * 0.85, 0.4, 0.01, 0.3);
  return {
    ...recipe,
    learningRate,
    rounds: Math.round(60 / learningRate),
    featureShare,
    leaves: Math.round(moved(recipe.leaves, 0.7, 2, 512)),
    minLeafRows: leafRows(1),
    l2: moved(recipe.l2, 1.5, 0.01, 300),
    rowShare: moved(recipe.rowShare, 0.25, 0.4, 1),
    randomCuts: recipe.randomCuts !== random.next() < 0.15,
  };
}
