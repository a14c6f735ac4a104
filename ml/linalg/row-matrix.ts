import { namedArguments } from '../../spark/api/arguments.js';
import { DataFrame, RDD, SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias, column } from '../../spark/plan/expression.js';
import { DenseMatrix } from '../../spark/plan/matrices.js';
import { VECTOR } from '../../spark/plan/types.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { DenseVector, type Vector, isVector } from '../../spark/plan/vectors.js';
import { borrowingCall, vectorExpression } from '../functions.js';
import { FEATURES_OR_ARRAY, inputColumn, sized } from '../input-columns.js';
import { columnsOf } from '../local-frames.js';
import { Work } from '../parallel/work.js';
import { readRows } from '../training-data.js';
import { covariance, gramian, principalComponents, squareByFeature, topEigenvectors } from './decompositions.js';
import { projection } from './matrix-math.js';
import type { SparseRows } from './sparse-rows.js';
import { Vectors } from './vectors.js';

const NAME = 'features';

/** A truncated singular value decomposition: the matrix is about U × diag(s) × Vᵀ. */
export interface SingularValueDecomposition {
  /** Null unless `computeU` was set. */
  readonly U: RowMatrix | null;
  /** The singular values, the greatest first. */
  readonly s: DenseVector;
  /** A row for each feature, and a column for each singular value. */
  readonly V: DenseMatrix;
}

interface SvdOptions {
  /** Whether the result has `U`. */
  computeU?: boolean;
  /** Singular values below this share of the greatest are left out. */
  rCond?: number;
}

/** A matrix whose rows are the vectors of a frame, an RDD or an array. */
export class RowMatrix {
  /** The rows, in a column called `features`. */
  readonly rows: DataFrame;

  /** For a frame of several columns, `featuresCol` names the one to use. */
  constructor(rows: DataFrame | RDD | readonly (Vector | readonly number[])[], featuresCol?: string) {
    if (rows instanceof DataFrame) {
      this.rows = rows.derive((schema) => {
        const name = featuresCol ?? (schema.fields.length === 1 ? schema.fields[0].name : NAME);
        return {
          kind: 'select',
          input: rows.plan,
          items: [alias(vectorExpression(inputColumn(this, schema, name, FEATURES_OR_ARRAY)), NAME)],
        };
      });
      return;
    }
    if (!(rows instanceof RDD) && !Array.isArray(rows))
      throw illegalArgument(`A RowMatrix takes a frame, an RDD or an array of vectors, not ${describeValue(rows)}.`);
    const toRow = (row: unknown): Vector[] => [isVector(row) ? row : Vectors.dense(row as number[])];
    const data = rows instanceof RDD ? rows.map(toRow) : rows.map(toRow);
    this.rows = SparkSession.builder.getOrCreate().createDataFrame(data, columnsOf({ [NAME]: VECTOR }));
  }

  #compute<Result>(label: string, compute: (rows: SparseRows, work: Work) => Promise<Result>): Promise<Result> {
    const work = new Work(`Computing ${label}`, this.rows.sparkSession);
    return work.during(async () => compute((await readRows(this, this.rows, NAME)).rows, work));
  }

  #square(label: string, byColumn: (rows: SparseRows, work: Work) => Promise<Float64Array>): Promise<DenseMatrix> {
    return this.#compute(
      label,
      async (rows, work) =>
        new DenseMatrix(rows.featureCount, rows.featureCount, squareByFeature(rows, await byColumn(rows, work))),
    );
  }

  /** The number of vectors. */
  numRows(): Promise<number> {
    return this.rows.count();
  }

  /** The length of the vectors. */
  async numCols(): Promise<number> {
    return ((await this.rows.first())?.[NAME] as Vector | undefined)?.size ?? 0;
  }

  /** The `k` greatest singular values and their vectors. */
  computeSVD(k: number, computeU?: boolean | SvdOptions, rCond?: number): Promise<SingularValueDecomposition>;
  computeSVD(...args: unknown[]): Promise<SingularValueDecomposition> {
    const {
      k,
      computeU = false,
      rCond = 1e-9,
    } = namedArguments<SvdOptions & { k: number }>('computeSVD', ['k', 'computeU', 'rCond'], args);
    return this.#compute('the SVD', async (rows, work) => {
      const { values, vectors } = await topEigenvectors(rows, k!, work);
      const s = values.map(Math.sqrt).filter((value, _, all) => value > 0 && value >= rCond * all[0]);
      const size = rows.featureCount;
      const V = new DenseMatrix(size, s.length, vectors.values.slice(0, size * s.length));
      const U = computeU
        ? this.multiply(
            new DenseMatrix(
              size,
              s.length,
              V.values.map((value, index) => value / s[Math.floor(index / size)]),
            ),
          )
        : null;
      return { U, s: new DenseVector(s), V };
    });
  }

  /** The first `k` principal components, as columns. */
  computePrincipalComponents(k: number): Promise<DenseMatrix> {
    return this.#compute(
      'principal components',
      async (rows, work) => (await principalComponents(rows, k, work)).components,
    );
  }

  /** The transpose of the matrix times the matrix. */
  computeGramianMatrix(): Promise<DenseMatrix> {
    return this.#square('the Gramian', gramian);
  }

  /** The sample covariance of the columns. */
  computeCovariance(): Promise<DenseMatrix> {
    return this.#square('the covariance', covariance);
  }

  /** This matrix times a local one, lazily. */
  multiply(matrix: DenseMatrix): RowMatrix {
    if (!(matrix instanceof DenseMatrix))
      throw illegalArgument(`multiply takes a DenseMatrix, not ${describeValue(matrix)}.`);
    const project = projection(matrix);
    const product = borrowingCall(
      'multiply',
      VECTOR,
      (row: Vector | null) => project(sized(row, matrix.numRows, 'The matrix', NAME)),
      column(NAME),
    );
    return new RowMatrix(this.rows.next({ kind: 'select', input: this.rows.plan, items: [alias(product, NAME)] }));
  }
}
