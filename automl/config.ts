import { inspect } from 'node:util';
import { MOST_ROWS, type TabularData } from './data/read.js';
import { PURPOSES, type Purpose } from './features/steps.js';
import { FAMILIES, type Family } from './learners/recipe.js';
import { METRIC_NAMES, type MetricName } from './metrics/scores.js';
import { checkKeys } from './options.js';

/** Whether the label is a number or a class. */
export type Task = 'regression' | 'classification';

export interface Featurization {
  /** What a column holds, where AutoML should not guess. */
  columnPurposes?: Readonly<Record<string, Purpose>>;
  /** Columns that the model must not use. */
  dropColumns?: readonly string[];
}

/** What an `AutoMLConfig` is made from. */
export interface AutoMLOptions<T extends Task = Task> {
  /** Whether the label is a number or a class. */
  task: T;
  /** The rows to learn from, with their label. */
  trainingData: TabularData;
  /** The column to predict. */
  labelColumnName: string;
  /** What ranks the models. The default is `normalized_root_mean_squared_error`, or `accuracy`. */
  primaryMetric?: MetricName<T>;
  /** With `off`, every column must hold numbers. */
  featurization?: 'auto' | 'off' | Featurization;
  /** The number of folds. The default is 5 up to 2,000 rows, 3 up to 20,000, and then a fifth of the rows held out. */
  nCrossValidations?: number;
  /** The share of the rows to hold out, in place of folds. */
  validationSize?: number;
  /** Rows to score the models on, in place of folds. They are never trained on. */
  validationData?: TabularData;
  /** The time for the whole run. The default is 1. */
  experimentTimeoutMinutes?: number;
  /** The time for one model. The default is a quarter of the run's. */
  iterationTimeoutMinutes?: number;
  /** The most models to try, not counting the ensemble. The default is 1,000. */
  iterations?: number;
  /** Ends the search when 20 models in a row are no better. The default is true. */
  enableEarlyStopping?: boolean;
  /** Ends the search when a model's primary metric is this good. */
  experimentExitScore?: number;
  /** With false, the last iteration only trains the best model on all the rows. */
  enableVotingEnsemble?: boolean;
  /** The kinds of model to try. The default is all. */
  allowedModels?: readonly Family[];
  /** Kinds of model not to try. */
  blockedModels?: readonly Family[];
  /** The threads to use. The default is the session's, or else every core. */
  maxConcurrentIterations?: number;
  /** Records the importance of each column. The default is true. */
  modelExplainability?: boolean;
  /** A larger DataFrame or dataset is sampled down to this many rows. The default is 1,000,000. */
  maxRows?: number;
  /** Decides the sample, the folds and the search. The default is 0. */
  seed?: number;
  /** A file that gets a line for each step, and the stack of each failure. */
  debugLog?: string;
}

type Undecided =
  | 'nCrossValidations'
  | 'validationSize'
  | 'validationData'
  | 'experimentExitScore'
  | 'maxConcurrentIterations'
  | 'debugLog';

/** The options, with their defaults. */
export type Settings = Readonly<Required<Omit<AutoMLOptions, Undecided>> & Pick<AutoMLOptions, Undecided>>;

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const oneOf = (names: readonly unknown[]): Rule => [`one of ${names.join(', ')}`, (value) => names.includes(value)];
const listOf = ([expected, holds]: Rule): Rule => [
  `a list, each ${expected}`,
  (value) => Array.isArray(value) && value.every(holds),
];
const whole = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
];
const between = (least: number, most: number): Rule => [
  `a number above ${least} and below ${most}`,
  (value) => typeof value === 'number' && value > least && value < most,
];
const FLAG = oneOf([true, false]);
const TEXT: Rule = ['text', (value) => typeof value === 'string' && value !== ''];
const DATA: Rule = [
  'a DataFrame, a Danfo frame, a Dataset or an array of rows (await a promise first)',
  (value) => typeof value === 'object' && value !== null && !(value instanceof Promise),
];

const RULES: Record<keyof AutoMLOptions, Rule> = {
  task: oneOf(['regression', 'classification']),
  trainingData: DATA,
  labelColumnName: TEXT,
  primaryMetric: TEXT,
  featurization: [
    "'auto', 'off' or an object",
    (value) => value === 'auto' || value === 'off' || typeof value === 'object',
  ],
  nCrossValidations: whole(2, 100),
  validationSize: between(0, 1),
  validationData: DATA,
  experimentTimeoutMinutes: between(0, 20_000),
  iterationTimeoutMinutes: between(0, 20_000),
  iterations: whole(1, 100_000),
  enableEarlyStopping: FLAG,
  experimentExitScore: ['a number', Number.isFinite],
  enableVotingEnsemble: FLAG,
  allowedModels: listOf(oneOf(FAMILIES)),
  blockedModels: listOf(oneOf(FAMILIES)),
  maxConcurrentIterations: whole(1, 256),
  modelExplainability: FLAG,
  maxRows: whole(10, 16_000_000),
  seed: whole(0, 2 ** 31 - 1),
  debugLog: TEXT,
};

function check(name: string, value: unknown, [expected, holds]: Rule): void {
  if (!holds(value)) throw new RangeError(`${name} must be ${expected}, not ${inspect(value, { depth: 0 })}.`);
}

function settingsOf(options: AutoMLOptions): Settings {
  checkKeys('AutoMLConfig', options, Object.keys(RULES));
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  for (const name of new Set(['task', 'trainingData', 'labelColumnName', ...Object.keys(given)]))
    check(name, given[name], RULES[name as keyof AutoMLOptions]);
  const splits = ['nCrossValidations', 'validationSize', 'validationData'].filter((name) => name in given);
  if (splits.length > 1) throw new RangeError(`${splits.join(' and ')} each say how to validate. Give one.`);
  const settings: Settings = {
    primaryMetric: options.task === 'regression' ? 'normalized_root_mean_squared_error' : 'accuracy',
    featurization: 'auto',
    experimentTimeoutMinutes: 1,
    iterationTimeoutMinutes: (options.experimentTimeoutMinutes ?? 1) / 4,
    iterations: 1000,
    enableEarlyStopping: true,
    enableVotingEnsemble: true,
    allowedModels: FAMILIES,
    blockedModels: [],
    modelExplainability: true,
    maxRows: MOST_ROWS,
    seed: 0,
    ...(given as unknown as AutoMLOptions),
  };
  const { task, primaryMetric, featurization, allowedModels, blockedModels } = settings;
  check(`The primaryMetric of a ${task}`, primaryMetric, oneOf(METRIC_NAMES[task]));
  if (allowedModels.every((family) => blockedModels.includes(family)))
    throw new RangeError('allowedModels and blockedModels leave no model to try.');
  if (typeof featurization === 'object') {
    checkKeys('featurization', featurization, ['columnPurposes', 'dropColumns']);
    check('dropColumns', featurization.dropColumns ?? [], listOf(TEXT));
    for (const [name, purpose] of Object.entries(featurization.columnPurposes ?? {}))
      check(`The purpose of "${name}"`, purpose, oneOf(PURPOSES));
  }
  return settings;
}

/** What to predict, from which data, and how long to search. */
export class AutoMLConfig<T extends Task = Task> {
  /** Whether the label is a number or a class. */
  readonly task: T;
  /** @internal */
  readonly settings: Settings;

  constructor(options: AutoMLOptions<T>) {
    this.settings = settingsOf(options as AutoMLOptions);
    this.task = options.task;
  }
}
