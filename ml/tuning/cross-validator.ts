import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias, call, columnAt, literal } from '../../spark/plan/expression.js';
import { DOUBLE, quoteName } from '../../spark/plan/types.js';
import { NUMBER, asDouble, inputColumn } from '../input-columns.js';
import type { Work } from '../parallel/work.js';
import { intParam, seedParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { decodeParam } from '../persistence/metadata.js';
import type { AnyFittedStage } from '../pipeline.js';
import { SEARCH, SEARCH_ESTIMATOR, Search, SearchModel, drawnRows, restoreSearch } from './search.js';

const PARAMS = {
  ...SEARCH,
  numFolds: intParam('The number of folds.', 3, { least: 2 }),
  foldCol: stringParam("A column with each row's fold, from 0. With an empty name, folds are random.", ''),
  seed: seedParam(880116102),
};

/** The result of a cross-validation. */
export class CrossValidatorModel extends withParams(SearchModel, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.tuning.CrossValidatorModel';
  /** Each setting's mean score over the folds. */
  avgMetrics: readonly number[] = [];
  /** The standard deviation of each setting's scores. */
  stdMetrics: readonly number[] = [];
  /** With `collectSubModels`, the models by fold and then by setting. They are not saved. */
  subModels: readonly (readonly AnyFittedStage[])[] | null = null;

  /** @internal */
  static async restore(source: SavedSource): Promise<CrossValidatorModel> {
    const [avgMetrics, stdMetrics] = ['avgMetrics', 'stdMetrics'].map((name) =>
      decodeParam(source.metadata[name] ?? [], 'double[]'),
    );
    return Object.assign(new CrossValidatorModel(await restoreSearch(source)), {
      bestModel: await source.stage('bestModel'),
      avgMetrics,
      stdMetrics,
    });
  }

  /** @internal */
  scores(): readonly number[] {
    return this.avgMetrics;
  }

  /** @internal */
  override savedContents(): SavedContents {
    return {
      ...super.savedContents(),
      metadata: { avgMetrics: this.avgMetrics, stdMetrics: this.stdMetrics, persistSubModels: false },
    };
  }
}

type Split = [training: DataFrame, validation: DataFrame];

function randomFolds(frame: DataFrame, count: number, seed: number | bigint): Split[] {
  return Array.from({ length: count }, (_, fold) => {
    const [lower, upper] = [fold / count, (fold + 1) / count];
    const { plan: input } = drawnRows(frame, seed, 0, lower).union(drawnRows(frame, seed, upper, 1));
    // Stages find categories and sizes in the columns' metadata, which a union need not keep.
    const training = frame.derive(({ fields }) => ({
      kind: 'select',
      input,
      items: fields.map(({ name, metadata }, index) => ({ ...alias(columnAt(index), name), metadata })),
    }));
    return [training, drawnRows(frame, seed, lower, upper)];
  });
}

async function givenFolds(frame: DataFrame, count: number, name: string): Promise<Split[]> {
  inputColumn('CrossValidator', await frame.schema(), name, NUMBER);
  const given = frame.next({ kind: 'select', input: frame.plan, items: [alias(asDouble(name), 'fold')] });
  const seen = new Set((await given.distinct().take(count + 1)).map(({ fold }) => fold));
  const folds = Array.from({ length: count }, (_, fold) => fold);
  if (seen.size !== count || !folds.every((fold) => seen.has(fold)))
    throw illegalArgument(
      `The folds in ${quoteName(name)} must be every whole number from 0 to ${count - 1}, and no other. Change them, or numFolds.`,
    );
  return folds.map((fold) => {
    const isIn = call('=', asDouble(name), literal(fold, DOUBLE));
    return [call('not', isIn), isIn].map((condition) =>
      frame.next({ kind: 'filter', input: frame.plan, condition }),
    ) as Split;
  });
}

/** Finds the best settings by scoring each on every fold of the rows, after fitting it on the other folds. */
export class CrossValidator extends withParams(Search<CrossValidatorModel>, { ...PARAMS, ...SEARCH_ESTIMATOR }) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.tuning.CrossValidator';

  /** @internal */
  static async restore(source: SavedSource): Promise<CrossValidator> {
    return new CrossValidator(await restoreSearch(source));
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<CrossValidatorModel> {
    const [count, foldCol] = [this.getNumFolds(), this.getFoldCol()];
    const folds = foldCol ? await givenFolds(frame, count, foldCol) : randomFolds(frame, count, this.getSeed());
    const { bestModel, scores, means, subModels } = await this.search(frame, folds, work);
    const stdMetrics = means.map((mean, setting) =>
      Math.sqrt(scores.reduce((sum, row) => sum + (row[setting] - mean) ** 2, 0) / count),
    );
    return Object.assign(this.handOver(new CrossValidatorModel()), {
      bestModel,
      avgMetrics: means,
      stdMetrics,
      subModels,
    });
  }
}
