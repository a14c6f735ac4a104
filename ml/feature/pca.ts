import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { type DenseMatrix, MATRIX } from '../../spark/plan/matrices.js';
import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { vectorMetadata } from '../attributes.js';
import { type LearnedTable, brief } from '../learned-table.js';
import { sum, topPositions } from '../linalg/number-arrays.js';
import { principalComponents } from '../linalg/decompositions.js';
import { columnMajor, projection } from '../linalg/matrix-math.js';
import { denseValues } from '../linalg/vector-math.js';
import type { Work } from '../parallel/work.js';
import { intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { readRows } from '../training-data.js';
import { vectorColumn, vectorOutput } from './vector-column.js';

const PARAMS = { ...ONE_COLUMN_TO_ANOTHER, k: intParam('The number of components.', undefined, { least: 1 }) };

/** Projects vectors on their principal components. As in Spark, it does not centre them first. */
export class PCAModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.PCAModel';
  /** A row for each feature, and a column for each component. */
  readonly pc: DenseMatrix;
  /** The share of the variance that each component explains. */
  readonly explainedVariance: DenseVector;

  /** @internal */
  constructor(pc: DenseMatrix, explainedVariance: Float64Array) {
    super();
    this.pc = pc;
    this.explainedVariance = new DenseVector(explainedVariance);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<PCAModel> {
    const { pc, explainedVariance } = await source.row();
    return new PCAModel(pc, denseValues(explainedVariance));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ pc: [MATRIX, this.pc], explainedVariance: [VECTOR, this.explainedVariance] });
  }

  /** @internal */
  learned(): LearnedTable {
    const { numRows, numCols } = this.pc;
    const shares = this.explainedVariance.values;
    const strongest = (component: number): string => {
      const loadings = columnMajor(this.pc).subarray(component * numRows, (component + 1) * numRows);
      const top = topPositions(loadings.map(Math.abs), 3);
      return top
        .map((feature) => `${this.featureNames[feature] ?? `feature ${feature}`} (${loadings[feature].toFixed(2)})`)
        .join(', ');
    };
    return {
      facts: `${counted(numCols, 'component')}, with ${brief(100 * sum(shares))}% of the variance`,
      columns: ['component', 'explainedVariance', 'strongest features'],
      rowCount: numCols,
      row: (component) => [component, shares[component], strongest(component)],
    };
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    return vectorColumn(this, schema, this.pc.numRows, projection(this.pc), vectorMetadata(this.pc.numCols));
  }
}

/** Learns the `k` directions in which vectors vary most. */
export class PCA extends withParams(ColumnEstimator<PCAModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.PCA';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return vectorOutput(this, schema).map((output) => ({ ...output, metadata: vectorMetadata(this.getK()) }));
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<PCAModel> {
    const { rows, field } = await readRows(this, frame, this.getInputCol());
    const { components, shares } = await principalComponents(rows, this.getK(), work);
    return this.handOver(new PCAModel(components, shares), field);
  }
}
