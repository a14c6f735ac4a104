import type { DataFrame } from '../../spark/index.js';
import type { Work } from '../parallel/work.js';
import { doubleParam, seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { decodeParam } from '../persistence/param-json.js';
import type { AnyFittedStage } from '../pipeline.js';
import { restoreSearch } from './saved-search.js';
import { SearchModel } from './search-model.js';
import { SEARCH, SEARCH_ESTIMATOR } from './search-params.js';
import { Search } from './search.js';
import { drawnRows } from './splits.js';

const PARAMS = {
  ...SEARCH,
  trainRatio: doubleParam('The share of the rows to fit on. The rest are scored.', 0.75, { above: 0, below: 1 }),
  seed: seedParam(-155849057),
};

/** The result of a search on one split. */
export class TrainValidationSplitModel extends withParams(SearchModel, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.tuning.TrainValidationSplitModel';
  /** Each setting's score. */
  validationMetrics: readonly number[] = [];
  /** With `collectSubModels`, each setting's model. They are not saved. */
  subModels: readonly AnyFittedStage[] | null = null;

  /** @internal */
  static async restore(source: SavedSource): Promise<TrainValidationSplitModel> {
    const validationMetrics = decodeParam(source.metadata.validationMetrics, 'double[]');
    return Object.assign(new TrainValidationSplitModel(await restoreSearch(source)), {
      bestModel: await source.stage('bestModel'),
      validationMetrics,
    });
  }

  /** @internal */
  scores(): readonly number[] {
    return this.validationMetrics;
  }

  /** @internal */
  override savedContents(): SavedContents {
    return {
      ...super.savedContents(),
      metadata: { validationMetrics: this.validationMetrics, persistSubModels: false },
    };
  }
}

/** Finds the best settings by fitting each on one random part of the rows, and scoring it on the rest. */
export class TrainValidationSplit extends withParams(Search<TrainValidationSplitModel>, {
  ...PARAMS,
  ...SEARCH_ESTIMATOR,
}) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.tuning.TrainValidationSplit';

  /** @internal */
  static async restore(source: SavedSource): Promise<TrainValidationSplit> {
    return new TrainValidationSplit(await restoreSearch(source));
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<TrainValidationSplitModel> {
    const [seed, ratio] = [this.getSeed(), this.getTrainRatio()];
    const { bestModel, means, subModels } = await this.search(
      frame,
      (rows) => [[drawnRows(rows, seed, 0, ratio), drawnRows(rows, seed, ratio, 1)]],
      work,
    );
    return Object.assign(this.handOver(new TrainValidationSplitModel()), {
      bestModel,
      validationMetrics: means,
      subModels: subModels?.[0] ?? null,
    });
  }
}
