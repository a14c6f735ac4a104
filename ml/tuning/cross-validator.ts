import type { DataFrame } from '../../spark/index.js';
import type { Work } from '../parallel/work.js';
import { intParam, seedParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { decodeParam } from '../persistence/param-json.js';
import type { AnyFittedStage } from '../pipeline.js';
import { restoreSearch } from './saved-search.js';
import { SearchModel } from './search-model.js';
import { SEARCH, SEARCH_ESTIMATOR } from './search-params.js';
import { Search } from './search.js';
import { type Split, givenFolds, randomFolds } from './splits.js';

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
    const folds = (rows: DataFrame): Split[] | Promise<Split[]> =>
      foldCol ? givenFolds(rows, count, foldCol) : randomFolds(rows, count, this.getSeed());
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
