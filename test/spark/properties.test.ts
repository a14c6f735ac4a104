import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as F from '../../spark/functions.js';
import { SparkError } from '../../spark/index.js';
import { parseQuery } from '../../spark/parser/parse.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const AWKWARD = fc.constantFrom(...'\'"`\\.;*%_?:$ \n\0-/(){}[]'.split(''), '--', '/*');
const text = fc.string({ unit: fc.oneof(AWKWARD, fc.string({ unit: 'binary', minLength: 1, maxLength: 1 })) });

const WORDS = `SELECT FROM WHERE GROUP BY ORDER HAVING JOIN ON USING UNION ALL AS CASE WHEN THEN END IN NOT NULL IS OVER
  PARTITION INTERVAL DAY CAST INT WITH VALUES LATERAL VIEW PIVOT FOR LIMIT DISTINCT EXISTS ( ( ) ) , , . * + - = < [ ] -> |> :: ?
  t id id s 1 2.5 'a' '1' sum( array( explode( struct( coalesce( transform( rank()`.split(/\s+/);
const soup = fc.array(fc.constantFrom(...WORDS), { maxLength: 12 }).map((words) => words.join(' '));

it('gives back any string, as a literal, a parameter, data and SQL text', async () => {
  await fc.assert(
    fc.asyncProperty(text, async (value) => {
      const written = value.replace(/[\\']/g, '\\$&').replaceAll('$', '\\u0024');
      const frame = spark
        .sql(`SELECT '${written}' AS written, :value AS bound`, { value })
        .crossJoin(spark.createDataFrame([[value]], 'data string'))
        .withColumn('literal', F.lit(value))
        .where(F.col('data').equalTo(value));
      expect(await valuesOf(frame)).toEqual([[value, value, value, value]]);
    }),
    { seed: 1, numRuns: 150 },
  );
});

it('keeps any name of a column or a field', async () => {
  await fc.assert(
    fc.asyncProperty(text.filter(Boolean), async (name) => {
      const quoted = `\`${name.replaceAll('`', '``')}\``;
      const frame = spark.range(1).toDF(name).groupBy(quoted).count().selectExpr(`struct(${quoted}) AS ${quoted}`);
      expect(await frame.collect()).toEqual([{ [name]: { [name]: 0 } }]);
    }),
    { seed: 2, numRuns: 150, examples: [['__proto__'], ['constructor']] },
  );
});

it('parses any text to a plan or a SparkError', () => {
  fc.assert(
    fc.property(fc.constantFrom('', 'SELECT ', 'SELECT * FROM t '), fc.oneof(text, soup), (start, rest) => {
      try {
        return typeof parseQuery(start + rest).kind === 'string';
      } catch (error) {
        return error instanceof SparkError;
      }
    }),
    { seed: 3, numRuns: 20_000 },
  );
});

it('answers or refuses whatever parses, with no internal error', async () => {
  spark.sql("SELECT 1 AS id, 'a' AS s").createOrReplaceTempView('t');
  const queries = fc
    .sample(soup, { seed: 4, numRuns: 25_000 })
    .flatMap((words) => [`SELECT ${words} FROM t`, `SELECT * FROM t ${words}`]);
  const parses = (query) => {
    try {
      return parseQuery(query);
    } catch {
      return false;
    }
  };
  const faults = [];
  for (const query of [...new Set(queries)].filter(parses).slice(0, 600)) {
    const error = await spark
      .sql(query)
      .collect()
      .then(
        () => undefined,
        (thrown) => thrown,
      );
    if (error && (!(error instanceof SparkError) || error.condition === 'INTERNAL_ERROR'))
      faults.push(`${query}: ${error.message}`);
  }
  expect(faults).toEqual([]);
});

it.each([0, 2, 5])('rounds a double to %i places as its printed digits round, however near a tie', async (scale) => {
  const tie = `(floor(pow(1.01, id div 9)) + 0.5D) / 1e${scale}`;
  const values = `SELECT ${tie} * (1 + (id % 9 - 4) * 1.5e-16) * (1 - id % 2 * 2) AS x FROM range(30000)`;
  const byDigits = `double(round(CAST(string(x) AS DECIMAL(38, 22)), ${scale}))`;
  const wrong = spark.sql(`SELECT x FROM (${values}) WHERE round(x, ${scale}) <> ${byDigits}`);
  expect(await wrong.collect()).toEqual([]);
});
