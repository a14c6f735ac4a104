import type { DataFrame } from '../../spark/index.js';
import { SparkError, notOnCluster } from '../../spark/plan/errors.js';
import type { Model } from '../stage.js';

const words = (text: string): string[] => text.split(/\s+/);

interface Members {
  readonly values: readonly string[];
  readonly frames: readonly string[];
}

const CLASSIFICATION: Members = {
  values: words(`objectiveHistory totalIterations labels accuracy precisionByLabel recallByLabel truePositiveRateByLabel
    falsePositiveRateByLabel weightedPrecision weightedRecall weightedTruePositiveRate weightedFalsePositiveRate areaUnderROC
    fMeasureByLabel weightedFMeasure`),
  frames: words('roc pr fMeasureByThreshold precisionByThreshold recallByThreshold'),
};

const MEMBERS: Readonly<Record<string, Members>> = {
  KMeansModel: { values: words('k numIter clusterSizes trainingCost'), frames: ['cluster'] },
  LinearRegressionModel: {
    values:
      words(`objectiveHistory totalIterations numInstances degreesOfFreedom r2 r2adj explainedVariance meanAbsoluteError
      meanSquaredError rootMeanSquaredError devianceResiduals coefficientStandardErrors tValues pValues`),
    frames: ['residuals'],
  },
};

function getterOf(name: string, fetched: unknown): () => unknown {
  const method = (beta = 1): unknown => {
    if (beta !== 1) throw notOnCluster(`${name} with a beta other than 1`, 'Use MulticlassClassificationEvaluator.');
    return fetched;
  };
  return () => {
    if (fetched instanceof Error) throw fetched;
    return /fMeasure/i.test(name) ? method : fetched;
  };
}

/** A summary's numbers are plain properties, so all are fetched now. One that Spark refuses throws when it is read. */
export async function fetchSummary(model: Model, id: string, training: DataFrame): Promise<object> {
  const session = training.sparkSession;
  const { ml } = await session.runtime.cluster();
  const { values, frames } = MEMBERS[model.constructor.name] ?? CLASSIFICATION;
  const methodsFor = (name: string): { name: string }[] => [{ name: 'summary' }, { name }];
  const summary = { predictions: model.transform(training) };
  for (const name of values) {
    const fetched = await ml.fetch(id, methodsFor(name)).catch((error: unknown) => {
      if (error instanceof SparkError && !/^(OPERATION_CANCELED|CONNECT\.)/.test(error.condition)) return error;
      throw error;
    });
    Object.defineProperty(summary, name, { enumerable: !(fetched instanceof Error), get: getterOf(name, fetched) });
  }
  for (const name of frames)
    Object.defineProperty(summary, name, {
      get: () => session.frame({ kind: 'mlFetch', target: id, methods: methodsFor(name) }),
    });
  return summary;
}
