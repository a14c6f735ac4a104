import { expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();

it('gives a UDF vectors that it may keep', async () => {
  const kept = [];
  const keep = F.udf((vector) => kept.push(vector), 'int');
  await spark
    .range(3)
    .select(keep(ml.array_to_vector(F.array('id', 'id'))))
    .collect();
  expect(kept).toEqual([0, 1, 2].map((id) => ml.Vectors.dense(id, id)));
});

it.each([4, 300])('joins dense and sparse vectors of %i entries, over several chunks', async (size) => {
  const vectorOf = (row) => {
    const indices = [...Array(size).keys()].filter((index) => (index + row) % 7 < row % 5);
    const sparse = ml.Vectors.sparse(
      size,
      indices,
      indices.map((index) => row + index),
    );
    return row % 2 ? sparse : ml.Vectors.dense(sparse.toArray());
  };
  const vectors = Array.from({ length: size > 4 ? 40 : 2100 }, (_, row) => vectorOf(row));
  const stages = [
    new ml.Normalizer({ inputCol: 'v', outputCol: 'unit', p: Infinity }),
    new ml.VectorAssembler({ inputCols: ['unit', 'v', 'unit'], outputCol: 'all' }),
  ];
  const rows = spark.createDataFrame(
    vectors.map((vector) => [vector]),
    ['v'],
  );
  const joined = await new ml.PipelineModel(stages).transform(rows).select('all').collect();
  const expected = vectors.map((vector) => {
    const unit = vector.toArray().map((value) => value / (vector.norm(Infinity) || 1));
    return String([...unit, ...vector.toArray(), ...unit]);
  });
  expect(joined.map(({ all }) => String(all.toArray()))).toEqual(expected);
});

it('writes vectors that equal those of a frame, and keeps nulls', async () => {
  const made = spark.sql('SELECT IF(id = 1, NULL, array(id, 2)) AS a FROM range(3)').select(ml.array_to_vector('a'));
  const given = spark.createDataFrame([[ml.Vectors.dense(0, 2)], [null], [ml.Vectors.dense(2, 2)]], ['v']);
  expect(await valuesOf(made)).toEqual(await valuesOf(given));
  expect(await made.union(given).distinct().count()).toBe(3);
});

it("sums an ensemble's trees as each predicts alone, in results that stay as they are", async () => {
  const rows = spark.sql(
    'SELECT id % 7 AS a, id % 11 AS b, double(id % 7 + id % 11 + id % 3 > 9) AS label FROM range(200)',
  );
  const assembled = new ml.VectorAssembler({ inputCols: ['a', 'b'], outputCol: 'features' }).transform(rows);
  const forest = await new ml.RandomForestClassifier({ numTrees: 6, maxDepth: 4 }).fit(assembled);
  const points = [ml.Vectors.dense(6, 9), ml.Vectors.dense(NaN, 2), ml.Vectors.sparse(2, [1], [8])];
  const votes = points.map((point) => forest.predictRaw(point));
  const byTree = (point) => forest.trees.reduce((sum, tree) => sum + tree.predictProbability(point)[1], 0);
  expect(votes.map((vote) => vote[1])).toEqual(points.map(byTree));
});
