import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { BIGINT, type StructType, VECTOR, arrayOf } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { type LearnedTable, byMagnitude, featureTable } from '../learned-table.js';
import { denseValues, indicesOf, mapStored } from '../linalg/vector-math.js';
import { intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { scanVectors } from '../training-data.js';
import { vectorColumn, vectorOutput } from './vector-column.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  minDocFreq: intParam('A term that is in fewer rows gets a weight of 0.', 0, { least: 0 }),
};

/** Scales term counts by their inverse document frequency. */
export class IDFModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.IDFModel';
  /** The weight of each term. */
  readonly idf: DenseVector;
  /** How many rows hold each term. */
  readonly docFreq: readonly number[];
  /** The rows that it was fitted on. */
  readonly numDocs: number;

  /** @internal */
  constructor(idf: Float64Array, docFreq: readonly number[], numDocs: number) {
    super();
    this.idf = new DenseVector(idf);
    this.docFreq = docFreq;
    this.numDocs = numDocs;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<IDFModel> {
    const { idf, docFreq, numDocs } = await source.row();
    return new IDFModel(denseValues(idf), docFreq, numDocs);
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({
      idf: [VECTOR, this.idf],
      docFreq: [arrayOf(BIGINT, false), this.docFreq],
      numDocs: [BIGINT, this.numDocs],
    });
  }

  /** @internal */
  learned(): LearnedTable {
    const used = byMagnitude(this.docFreq);
    const facts = `${counted(used.length, 'term')} in ${counted(this.numDocs, 'row')}`;
    return featureTable(facts, [], { docFreq: this.docFreq, idf: this.idf.values }, used);
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const { values } = this.idf;
    const weigh = (count: number, term: number): number => count * values[term];
    return vectorColumn(this, schema, values.length, (vector, buffer) => mapStored(vector, weigh, buffer));
  }
}

/** Learns weights that play down the terms that many rows hold: log((rows + 1) / (rows with the term + 1)). */
export class IDF extends withParams(ColumnEstimator<IDFModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.IDF';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return vectorOutput(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<IDFModel> {
    let counts!: Float64Array;
    let rowCount = 0;
    await scanVectors(this, frame, this.getInputCol(), (vector) => {
      counts ??= new Float64Array(vector.size);
      rowCount++;
      const indices = indicesOf(vector);
      const { values } = vector;
      for (let position = 0; position < values.length; position++)
        if (values[position] > 0) counts[indices ? indices[position] : position]++;
    });
    const least = this.getMinDocFreq();
    const idf = counts.map((count) => (count >= least ? Math.log((rowCount + 1) / (count + 1)) : 0));
    return this.handOver(
      new IDFModel(
        idf,
        Array.from(counts, (count) => (count >= least ? count : 0)),
        rowCount,
      ),
    );
  }
}
