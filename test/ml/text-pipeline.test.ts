import { expect, it } from 'vitest';
import { HashingTF, LogisticRegression, Pipeline, StopWordsRemover, Tokenizer, Vectors } from '../../ml/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const labeled = (rows) => spark.createDataFrame(rows, ['label', 'features']);
const points = labeled(
  Array.from({ length: 40 }, (_, i) => [
    Number((i * 7) % 5 > 1 || i % 4 === 0),
    Vectors.dense(i % 7, ((i * i) % 11) - 5, 3, i % 3 ? 0 : i / 10),
  ]),
);

it('tokenizes as Java splits', async () => {
  const texts = spark.createDataFrame([[' A  b\tÇ '], [''], ['  ']], ['text']);
  expect(
    await valuesOf(new Tokenizer({ inputCol: 'text', outputCol: 'words' }).transform(texts).select('words')),
  ).toEqual([[['', 'a', '', 'b', 'ç']], [['']], [[]]]);
});

it("hashes terms to Spark's places", () => {
  expect(['', 'a', 'door', 'café', '😀 abc', 'abcdefg'].map((term) => new HashingTF().indexOf(term))).toEqual([
    249180, 107107, 233903, 245197, 84708, 194073,
  ]);
});

it.each([
  [{}, [-0.1258012153608591, -0.09764852277990291, 0, -0.11343088522461159, 1.2109712588288952], 5],
  [
    { regParam: 0.1, maxIter: 3 },
    [-0.07863711190583203, -0.06258110945919307, 0, -0.08375473909725922, 1.0750852496091483],
    3,
  ],
  [{ regParam: 0.1, fitIntercept: false }, [0.1199036506849382, -0.08480610975273573, 0, 0.040865726699863096, 0], 6],
  [
    { regParam: 0.1, standardization: false },
    [-0.11073618195955816, -0.09099791697870968, 0, -0.08713115867317378, 1.1506854915245819],
    6,
  ],
])("fits Spark's model with %j", async (params, weights, iterations) => {
  const model = await new LogisticRegression(params).fit(points);
  expect([...model.coefficients.toArray(), model.intercept]).toEqual(
    weights.map((weight) => expect.closeTo(weight, 10)),
  );
  expect(model.summary.totalIterations).toBe(iterations);
});

it('checks the schema through every stage before it reads a row', async () => {
  const unreadable = spark.createDataFrame(spark.sparkContext.textFile('/no/such/file'), 'text string, label double');
  const stages = [new Tokenizer({ inputCol: 'text', outputCol: 'words' }), new HashingTF({ inputCol: 'wrds' })];
  await expect(new Pipeline({ stages }).fit(unreadable)).rejects.toThrow(/HashingTF reads the column `wrds`.*`words`/);
});

it('refuses a param that is unknown or out of range', () => {
  expect(() => new LogisticRegression({ maxIters: 1 })).toThrow('`maxIter`');
  expect(() => new LogisticRegression().setRegParam(-1)).toThrow(
    'regParam of LogisticRegression must be a number of 0 or more, not -1',
  );
});

it('hashes the same whether or not the tokens are made on the way', async () => {
  const texts = [
    ' A  b\tÇ ',
    '',
    '  ',
    'İstanbul ΟΔΟΣ 😀\u000bend',
    'a bb ccc dddd eeeee a\n',
    'word '.repeat(1000),
    'a\x01b\0 !\x1f! \x08\x0e\n!x abcd efghijkl',
  ];
  const words = new Tokenizer({ inputCol: 'text', outputCol: 'words' }).transform(
    spark.createDataFrame(
      texts.map((text) => [text]),
      ['text'],
    ),
  );
  const hashed = (frame) =>
    valuesOf(new HashingTF({ inputCol: 'words', outputCol: 'tf' }).transform(frame).select('tf'));
  expect(await hashed(words)).toEqual(await hashed(spark.createDataFrame(await words.collect())));
});

it("has as many stop words as Spark's lists", () => {
  expect(
    ['english', 'french', 'german'].map((language) => StopWordsRemover.loadDefaultStopWords(language).length),
  ).toEqual([181, 156, 231]);
});

it.each([1, 1000, 2 ** 18, 2 ** 31 - 1])('counts terms in the order of their places among %i', async (numFeatures) => {
  const stage = new HashingTF({ inputCol: 'words', outputCol: 'tf', numFeatures });
  const rows = [30_000, 0, 5].map((length) => [Array.from({ length }, (_, index) => `w${(index * index) % 997}`)]);
  const expected = rows.map(([words]) => {
    const counts = new Map();
    for (const place of words.map((word) => stage.indexOf(word))) counts.set(place, (counts.get(place) ?? 0) + 1);
    return [...counts].sort(([left], [right]) => left - right);
  });
  const found = await stage.transform(spark.createDataFrame(rows, 'words array<string>')).collect();
  expect(found.map(({ tf }) => [...tf.indices].map((place, entry) => [place, tf.values[entry]]))).toEqual(expected);
});
