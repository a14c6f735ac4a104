import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  Correlation,
  KolmogorovSmirnovTest,
  PCA,
  RowMatrix,
  Summarizer,
  Vectors,
  array_to_vector,
  vector_to_array,
} from '../../ml/index.js';
import { assembledPoints, expectNear, useRecordedTables } from '../support/ml-cases.js';
import { REAL_DATA, describeWithShared } from '../support/shared.js';
import { printedBy, useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
useRecordedTables(spark);

it("summarizes weighted vectors with Spark's numbers and names", async () => {
  const expected = {
    mean: [4.9328, 0.9242222222, 0.4433333333],
    sum: [1849.8, 346.5833333, 166.25],
    variance: [8.466309254, 3.247617203, 1.430862461],
    std: [2.909692295, 1.802114648, 1.196186633],
    count: 300,
    numNonZeros: [297, 300, 47],
    max: [10, 3.777777778, 5.333333333],
    min: [0, -2, 0],
    normL2: [110.8403807, 39.15121839, 24.65596615],
    normL1: [1849.8, 647.6388889, 166.25],
  };
  const points = assembledPoints(spark);
  const all = Summarizer.metrics(...Object.keys(expected)).summary(points.col('features'), points.col('weight'));
  expectNear(await points.select(all, Summarizer.mean('features')).first(), {
    'aggregate_metrics(features, weight)': expected,
    'mean(features)': [4.9893333333333345, 0.9092592592592593, 0.4411111111111111],
  });
});

it('summarizes each group', async () => {
  const rows = spark.createDataFrame(
    [
      [0, Vectors.dense(1, 2)],
      [1, Vectors.sparse(2, { 1: 8 })],
      [0, Vectors.dense(3, -2)],
    ],
    ['key', 'v'],
  );
  expectNear(await valuesOf(rows.groupBy('key').agg(Summarizer.max('v'), Summarizer.count('v')).orderBy('key')), [
    [0, [3, 2], 2],
    [1, [0, 8], 1],
  ]);
});

it('turns arrays into vectors and back', async () => {
  const vectors = spark.sql('SELECT array(1, 0.1) AS a').select(array_to_vector('a').alias('v'));
  const arrays = vectors.select(vector_to_array('v').alias('x'), vector_to_array('v', 'float32').alias('y'));
  expect(await arrays.dtypes()).toEqual([
    ['x', 'array<double>'],
    ['y', 'array<float>'],
  ]);
  expect(await valuesOf(arrays)).toEqual([
    [
      [1, 0.1],
      [1, Math.fround(0.1)],
    ],
  ]);
});

it('gives a correlation as a matrix that shows', async () => {
  const result = Correlation.corr(
    spark.createDataFrame([[Vectors.dense(1, 4)], [Vectors.dense(3, 0)]], ['v']),
    'v',
    'spearman',
  );
  expect(await result.dtypes()).toEqual([['spearman(v)', 'matrix']]);
  expect(await printedBy(() => result.show({ truncate: false }))).toMatch(/\|1\.0 +-(1\.0|0\.9+\d) /);
});

it('tests a sample against a function of the user', async () => {
  // For two values and a distance d between 1/4 and 1/2, the chance of a smaller one is 2 (2d - 1/2)².
  const result = KolmogorovSmirnovTest.test(spark.createDataFrame([[0.3], [0.6]], ['x']), 'x', (x) => x);
  expectNear(await result.first(), { statistic: 0.4, pValue: 1 - 2 * 0.3 ** 2 });
});

it("finds Spark's singular values", async () => {
  expectNear((await new RowMatrix(assembledPoints(spark)).computeSVD(2)).s, [101.49854007413298, 31.560203337837198]);
});

it('multiplies a decomposition back into its matrix', async () => {
  const rows = [
    [1, 2, 0],
    [0, -1, 0],
    [3, 3, 0],
    [2, 0, 0],
  ];
  const { U, s, V } = await new RowMatrix(rows).computeSVD(3, { computeU: true });
  expect(s.size).toBe(2);
  const product = (await U.rows.collect()).map(({ features }) =>
    V.toArray().map((row) => row.reduce((sum, value, i) => sum + value * s.values[i] * features.values[i], 0)),
  );
  expectNear(product, rows);
});

it('decomposes wide sparse rows, and finds both copies of a repeated value', async () => {
  const lengths = Array.from({ length: 500 }, (_, i) => [9, 9, 7][i] ?? 1 + (i % 4));
  const rows = lengths.flatMap((length, i) =>
    [length, -length].map((value) => [Vectors.sparse(100_000, [7 * i], [value])]),
  );
  const frame = spark.createDataFrame(rows, ['features']);
  expectNear(
    (await new RowMatrix(frame).computeSVD(3)).s,
    [9, 9, 7].map((length) => Math.SQRT2 * length),
  );
  const { explainedVariance, pc } = await new PCA({ k: 3, inputCol: 'features' }).fit(frame);
  expectNear(
    explainedVariance,
    [81, 81, 49].map((square) => square / lengths.reduce((sum, length) => sum + length ** 2, 0)),
  );
  expectNear(Math.abs(pc.get(14, 2)), 1);
});

describeWithShared("on Spark's sample of 100 images", () => {
  it('gives components that explain as much of the variance as PCA says', async () => {
    const images = spark.read.format('libsvm').load(join(REAL_DATA, 'mllib/sample_libsvm_data.txt'));
    const model = await new PCA({ k: 3, inputCol: 'features', outputCol: 'out' }).fit(images);
    const [[all, along]] = await valuesOf(
      model.transform(images).select(Summarizer.variance('features'), Summarizer.variance('out')),
    );
    const total = all.toArray().reduce((sum, variance) => sum + variance);
    // The eigenvalues of Spark's covariance matrix, by NumPy. Spark's own SVD of that matrix is wrong.
    const shares = [0.34898066, 0.11776012, 0.1011397];
    expectNear([model.explainedVariance, along.toArray().map((variance) => variance / total)], [shares, shares], 1e-7);
  });
});

it('keeps the variance of features with a large mean', async () => {
  const covariance = await new RowMatrix([1, 2, 3].map((step) => [1e9 + step, 1e9 - 2 * step])).computeCovariance();
  expectNear(covariance, [
    [1, -2],
    [-2, 4],
  ]);
});
