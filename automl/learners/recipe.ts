export const FAMILIES = ['LinearModel', 'GradientBoosting', 'ExtremeRandomTrees', 'RandomForest'] as const;
export type Family = (typeof FAMILIES)[number];

export interface LinearRecipe {
  readonly family: 'LinearModel';
  readonly loss: 'squared' | 'huber' | 'logistic';
  /** The penalty on standardized coefficients, against the loss summed over rows. */
  readonly l2: number;
}

interface Screened {
  /** Learns from only this many features, which a few quick trees pick. */
  readonly keptFeatures?: number;
}

export interface BoostingRecipe extends Screened {
  readonly family: 'GradientBoosting';
  readonly loss: 'squared' | 'huber' | 'absolute' | 'poisson' | 'logistic';
  /** The most rounds. Validation rows may end the boosting sooner. */
  readonly rounds: number;
  readonly learningRate: number;
  readonly leaves: number;
  readonly minLeafRows: number;
  readonly l2: number;
  /** The share of the features that each split tries. */
  readonly featureShare: number;
  /** The share of the rows that each tree sees. */
  readonly rowShare: number;
  readonly randomCuts: boolean;
  /** Boosts from a linear model, which follows a trend where trees can only make steps. */
  readonly linearStart: boolean;
}

/** LightGBM's defaults. */
export const DEFAULT_BOOSTING: BoostingRecipe = {
  family: 'GradientBoosting',
  loss: 'squared',
  rounds: 100,
  learningRate: 0.1,
  leaves: 31,
  minLeafRows: 20,
  l2: 0,
  featureShare: 1,
  rowShare: 1,
  randomCuts: false,
  linearStart: false,
};

export interface ForestRecipe extends Screened {
  readonly family: 'RandomForest' | 'ExtremeRandomTrees';
  /** The number of trees. */
  readonly rounds: number;
  readonly minLeafRows: number;
  readonly featureShare: number;
}

/** A kind of model and its hyperparameters. */
export type Recipe = LinearRecipe | BoostingRecipe | ForestRecipe;

/** Recipes of one variant differ only in degree. */
export function variantOf(recipe: Recipe): string {
  const traits = [
    ...('loss' in recipe ? [recipe.loss] : []),
    ...('linearStart' in recipe && recipe.linearStart ? ['linear start'] : []),
    ...('randomCuts' in recipe && recipe.randomCuts ? ['random cuts'] : []),
    ...('keptFeatures' in recipe ? ['screened'] : []),
  ];
  return traits.length > 0 ? `${recipe.family} (${traits.join(', ')})` : recipe.family;
}
