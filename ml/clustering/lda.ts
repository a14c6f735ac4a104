import { counted } from '../../display/wording.js';
import { checkedCount, namedArguments } from '../../spark/api/arguments.js';
import { type DataFrame, SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix, MATRIX } from '../../spark/plan/matrices.js';
import { DOUBLE, INT, type StructType, VECTOR, arrayOf, quoteName } from '../../spark/plan/types.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import { vectorMetadata } from '../attributes.js';
import { vectorExpression } from '../functions.js';
import { FEATURES_OR_ARRAY, inputColumn, sized } from '../input-columns.js';
import type { LearnedTable } from '../learned-table.js';
import { normalize, sum, topPositions } from '../linalg/number-arrays.js';
import { rowMajor } from '../linalg/matrix-math.js';
import { type SparseRows, rowVector } from '../linalg/sparse-rows.js';
import { denseValues, indicesOf } from '../linalg/vector-math.js';
import { columnsOf, computedFrame } from '../local-frames.js';
import { Work } from '../parallel/work.js';
import {
  arrayParam,
  booleanParam,
  choiceParam,
  doubleParam,
  intParam,
  seedParam,
  stringParam,
} from '../params/param.js';
import { optionalParam, withParams } from '../params/params.js';
import { checkpointInterval, clusterFlagParam, featuresCol, maxIterParam } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn, checkedFrame } from '../stage.js';
import { readRows } from '../training-data.js';
import { type Topics, fitByEm, fitOnline, likelihoodBound } from './fit-topics.js';
import { GAMMA_SHAPE, firstGamma, inferTopics, termAffinities, topicTotals } from './topic-inference.js';

const PARAMS = {
  featuresCol,
  topicDistributionCol: stringParam("The column to add for each topic's share of a row.", 'topicDistribution'),
  k: intParam('The number of topics.', 10, { least: 2 }),
  maxIter: maxIterParam(20),
  optimizer: choiceParam('online learns from samples of the rows, and em from all.', ['online', 'em'], 'online'),
  docConcentration: {
    ...arrayParam(
      doubleParam(
        "The prior on a row's topics: one number, or one for each topic. Without it, 1/k, or for em 50/k + 1.",
        undefined,
        { above: 0 },
      ),
    ),
    normalize: (value: unknown) => (typeof value === 'number' ? [value] : value),
  },
  topicConcentration: doubleParam("The prior on a topic's terms. Without it, 1/k, or for em 1.1.", undefined, {
    above: 0,
  }),
  optimizeDocConcentration: booleanParam('Whether online also learns docConcentration.', true),
  subsamplingRate: doubleParam('The share of the rows in each iteration of online.', 0.05, { above: 0, most: 1 }),
  learningOffset: doubleParam('A greater one makes early iterations of online count for less.', 1024, { above: 0 }),
  learningDecay: doubleParam('How fast the learning rate of online falls.', 0.51, { above: 0 }),
  seed: seedParam(1435876747),
  checkpointInterval,
  keepLastCheckpoint: clusterFlagParam(true),
};

const TOPIC_ROWS = columnsOf({ topic: INT, termIndices: arrayOf(INT, false), termWeights: arrayOf(DOUBLE, false) });

function checkCounts(counts: Float64Array, name: string): void {
  const stray = counts.find((count) => !(count >= 0 && count < Infinity));
  if (stray !== undefined)
    throw illegalArgument(
      `LDA takes counts of terms, but ${quoteName(name)} holds ${stray}. Make them with CountVectorizer.`,
    );
}

async function readCounts(stage: LDA | LocalLDAModel, frame: DataFrame): Promise<SparseRows> {
  const { rows, field } = await readRows(stage, frame, stage.getFeaturesCol());
  checkCounts(rows.values, field.name);
  return rows;
}

function topTerms({ table, alpha }: Topics, topic: number, count: number): [terms: number[], weights: number[]] {
  const weights = normalize(
    new Float64Array(table.length / alpha.length).map((_, term) => table[term * alpha.length + topic]),
  );
  const terms = topPositions(weights, count);
  return [terms, terms.map((term) => weights[term])];
}

function scoreOn(model: LocalLDAModel, frame: DataFrame): Promise<{ bound: number; termCount: number }> {
  const work = new Work('Scoring topics', checkedFrame(frame, 'logLikelihood').sparkSession);
  return work.during(async () => {
    const rows = await readCounts(model, frame);
    sized(rowVector(rows, 0), model.vocabSize(), model, model.getFeaturesCol());
    return { bound: await likelihoodBound(rows, model.topics, model.getSeed(), work), termCount: sum(rows.values) };
  });
}

/** Fitted topics. It gives each row of term counts its share of each topic. */
export class LocalLDAModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.clustering.LocalLDAModel';
  /** @internal */
  readonly topics: Topics;

  /** @internal */
  constructor(topics: Topics) {
    super();
    this.topics = topics;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<LocalLDAModel> {
    const { topicsMatrix, docConcentration, topicConcentration } = await source.row();
    return new LocalLDAModel({
      table: rowMajor(topicsMatrix),
      alpha: denseValues(docConcentration),
      eta: topicConcentration,
    });
  }

  /** The number of terms. */
  vocabSize(): number {
    return this.topics.table.length / this.topics.alpha.length;
  }

  /** The weight of each term, a row, in each topic, a column. */
  topicsMatrix(): DenseMatrix {
    return new DenseMatrix(this.vocabSize(), this.topics.alpha.length, this.topics.table, true);
  }

  /** The prior on a row's topics, as it was given or learned. */
  estimatedDocConcentration(): DenseVector {
    return new DenseVector(this.topics.alpha);
  }

  /** Always false: the topics are held on this machine. */
  isDistributed(): boolean {
    return false;
  }

  /** A row for each topic: `topic`, the `termIndices` of its heaviest terms, and their `termWeights`. */
  describeTopics(maxTermsPerTopic: number | { maxTermsPerTopic: number } = 10): DataFrame {
    const named = namedArguments<{ maxTermsPerTopic: number }>(
      'describeTopics',
      ['maxTermsPerTopic'],
      [maxTermsPerTopic],
    );
    const count = checkedCount(named.maxTermsPerTopic ?? 10, 'maxTermsPerTopic', 1);
    return computedFrame(SparkSession.builder.getOrCreate(), TOPIC_ROWS, () =>
      Array.from(this.topics.alpha, (_, topic) => [topic, ...topTerms(this.topics, topic, count)]),
    );
  }

  /** A lower bound on the log likelihood of some rows. */
  async logLikelihood(frame: DataFrame): Promise<number> {
    return (await scoreOn(this.copy(), frame)).bound;
  }

  /** An upper bound on the log perplexity of some rows, for each term. Lower is better. */
  async logPerplexity(frame: DataFrame): Promise<number> {
    const { bound, termCount } = await scoreOn(this.copy(), frame);
    return -bound / termCount;
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const field = inputColumn(this, schema, this.getFeaturesCol(), FEATURES_OR_ARRAY);
    const { table, alpha } = this.topics;
    const first = firstGamma(alpha.length, this.getSeed());
    let affinities: Float64Array | undefined;
    let allTerms: Int32Array | undefined;
    const apply = (features: Vector | null): DenseVector => {
      const vector = sized(features, this.vocabSize(), this, field.name);
      checkCounts(vector.values, field.name);
      if (vector.values.every((count) => count === 0)) return new DenseVector(new Float64Array(alpha.length));
      const terms = indicesOf(vector) ?? (allTerms ??= Int32Array.from(vector.values.keys()));
      affinities ??= termAffinities(table, alpha.length);
      return new DenseVector(normalize(inferTopics({ terms, counts: vector.values }, affinities, alpha, first)));
    };
    return [
      {
        name: this.getTopicDistributionCol(),
        type: VECTOR,
        metadata: vectorMetadata(alpha.length),
        shared: true,
        args: [vectorExpression(field)],
        apply,
      },
    ];
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({
      vocabSize: [INT, this.vocabSize()],
      topicsMatrix: [MATRIX, this.topicsMatrix()],
      docConcentration: [VECTOR, this.estimatedDocConcentration()],
      topicConcentration: [DOUBLE, this.topics.eta],
      gammaShape: [DOUBLE, GAMMA_SHAPE],
    });
  }

  /** @internal */
  learned(): LearnedTable {
    const { table, alpha } = this.topics;
    const shares = normalize(topicTotals(table, alpha.length));
    return {
      facts: `${counted(alpha.length, 'topic')}, ${counted(this.vocabSize(), 'term')}`,
      columns: ['topic', 'share', 'heaviest terms'],
      rowCount: alpha.length,
      row: (topic) => [topic, shares[topic], topTerms(this.topics, topic, 8)[0].join(', ')],
    };
  }
}

function priorsOf(stage: LDA): Omit<Topics, 'table'> {
  const [k, isEm] = [stage.getK(), stage.getOptimizer() === 'em'];
  const given = optionalParam<number[]>(stage, 'docConcentration') ?? [isEm ? 50 / k + 1 : 1 / k];
  const eta = optionalParam<number>(stage, 'topicConcentration') ?? (isEm ? 1.1 : 1 / k);
  if (given.length !== 1 && given.length !== k)
    throw illegalArgument(`The docConcentration of LDA must have 1 or ${k} numbers, not ${given.length}.`);
  if (isEm && (eta <= 1 || given.some((value) => value <= 1 || value !== given[0])))
    throw illegalArgument(
      "The optimizer 'em' needs docConcentration and topicConcentration above 1, and the same for every topic.",
    );
  return { alpha: new Float64Array(k).map((_, topic) => given[topic % given.length]), eta };
}

/** Latent Dirichlet allocation: learns `k` topics from vectors of term counts. */
export class LDA extends withParams(ColumnEstimator<LocalLDAModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.clustering.LDA';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    priorsOf(this);
    inputColumn(this, schema, this.getFeaturesCol(), FEATURES_OR_ARRAY);
    return [{ name: this.getTopicDistributionCol(), type: VECTOR }];
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<LocalLDAModel> {
    const settings = {
      ...priorsOf(this),
      maxIter: this.getMaxIter(),
      seed: this.getSeed(),
      subsamplingRate: this.getSubsamplingRate(),
      learningOffset: this.getLearningOffset(),
      learningDecay: this.getLearningDecay(),
      optimizeDocConcentration: this.getOptimizeDocConcentration(),
    };
    const fit = this.getOptimizer() === 'em' ? fitByEm : fitOnline;
    return this.handOver(new LocalLDAModel(await fit(await readCounts(this, frame), settings, work)));
  }
}
