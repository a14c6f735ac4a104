import type { BinnedRows } from '../../ml/tree/bins.js';
import { gather, takeRows } from '../data/columns.js';
import type { Fold, Problem } from '../data/problem.js';
import { fitFeatures } from '../features/fit.js';
import { findLeaks } from '../features/leaks.js';
import { type Step, featurize } from '../features/steps.js';
import { fitBoosting } from '../learners/boosting.js';
import { fitForest } from '../learners/forest.js';
import { type Examples, type Learned, type Lesson, binMatrix } from '../learners/lesson.js';
import { fitLinear } from '../learners/linear.js';
import { predict } from '../learners/predictor.js';
import type { Recipe } from '../learners/recipe.js';
import { screenFeatures } from '../learners/screening.js';

/** A fold's rows as features, by steps that were fitted to its training rows alone. */
export interface PreparedFold {
  readonly steps: readonly Step[];
  readonly examples: Examples & { readonly bins: BinnedRows; readonly validation?: Examples };
}

function prepare({ problem, fold }: { problem: Problem; fold: Pick<Fold, 'training'> & Partial<Fold> }): PreparedFold {
  const { columns, purposes, classes } = problem;
  const labels = gather(problem.labels, fold.training);
  const { steps, matrix } = fitFeatures(takeRows(columns, fold.training), purposes, labels, classes.length);
  const validation = fold.validation && {
    matrix: featurize(steps, takeRows(columns, fold.validation), fold.validation.length),
    labels: gather(problem.labels, fold.validation),
  };
  return { steps, examples: { matrix, labels, bins: binMatrix(matrix), validation } };
}

export type Fit = Learned & { readonly milliseconds: number };

async function fit({ lesson: given, recipe }: { lesson: Lesson; recipe: Recipe }): Promise<Fit> {
  const began = Date.now();
  const lesson = 'keptFeatures' in recipe ? await screenFeatures(given, recipe.keptFeatures!) : given;
  let learned: Learned;
  if (recipe.family === 'LinearModel') learned = await fitLinear(lesson, recipe);
  else if (recipe.family === 'GradientBoosting') learned = await fitBoosting(lesson, recipe);
  else learned = fitForest(lesson, recipe);
  const outputs = learned.outputs ?? (lesson.validation && predict(learned.predictor, lesson.validation.matrix));
  if (outputs && !outputs.every(Number.isFinite)) throw new RangeError('Its predictions are not finite numbers.');
  return { ...learned, outputs, milliseconds: Date.now() - began };
}

/** What a worker thread can do. These files must not import the engine, which every thread would then load. */
export const JOBS = { prepare, fit, findLeaks };

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
