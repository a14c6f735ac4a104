import { beforeAll, expect, it } from 'vitest';
import { LOWERING_CASES } from '../support/lowering-cases.js';
import { compareFamily, createRows } from '../support/lowerings.js';
import { useSpark, valuesOf } from '../support/spark.js';

/** test/full/lowerings.test.ts has all the cases, on more rows. */
const STEP = 8;

const spark = useSpark();
const answerTo = (sql: string) => valuesOf(spark.sql(sql));

beforeAll(() => createRows(spark, 2, 300));

it.each(Object.keys(LOWERING_CASES))('gives the exact answers on a sample of its fast paths for %s', (family) =>
  compareFamily(spark, family, STEP),
);

it.each([
  ['a product', 'a * a', `'${'9'.repeat(20)}'`, 'DECIMAL(38, 0)'],
  ['a sum', 'a + a', `'${'9'.repeat(36)}'`, 'DECIMAL(38, 2)'],
  ['a quotient', 'a / 0.001', `'${'9'.repeat(32)}'`, 'DECIMAL(38, 6)'],
])('fails where %s of long decimals overflows', async (_, expression, value, type) => {
  const failure = answerTo(
    `SELECT ${expression} FROM (SELECT CAST(t AS ${type}) a FROM VALUES (${value}), ('1') v(t))`,
  );
  await expect(failure).rejects.toThrow(/NUMERIC_VALUE_OUT_OF_RANGE/);
});

it('fails where a decimal is divided by zero, unless it is null', async () => {
  await expect(answerTo('SELECT d12 / (d4 - d4) FROM rows')).rejects.toThrow(/DIVIDE_BY_ZERO/);
  expect(await answerTo('SELECT count(d12 / (d4 - d4)) FROM rows WHERE d12 IS NULL')).toEqual([[0]]);
});

it('passes text of every length through JavaScript, over several chunks', async () => {
  const text = "if(id % 11 = 0, NULL, concat(repeat('Ab', id % 23), repeat('é', id % 3 div 2), id % 10))";
  const values = await answerTo(
    `SELECT initcap(t), unbase64(concat('!', base64(t))) = binary(t), t FROM (SELECT ${text} t FROM range(5000))`,
  );
  const expected = values.map(([, , t]) =>
    t === null ? [null, null, t] : [t[0].toUpperCase() + t.slice(1).toLowerCase(), true, t],
  );
  expect(values).toEqual(expected);
});

it('binds a costly operand beside a column of an outer query', async () => {
  const inner =
    "SELECT max(lpad(upper(w), n, '.')) FROM VALUES ('a', 1), ('bb', 2) i(w, k) WHERE k <= n AND lpad(lower(w), n, '.') <> 'x'";
  expect(await answerTo(`SELECT (${inner}) FROM VALUES (1), (3) o(n) ORDER BY n`)).toEqual([['A'], ['.BB']]);
});

it('divides decimals by a column of an outer query', async () => {
  const inner = 'SELECT count(*) FROM VALUES (1.5), (2.0) i(k) WHERE k / n < 1';
  expect(await answerTo(`SELECT (${inner}) FROM VALUES (1.0), (3.0) o(n) ORDER BY n`)).toEqual([[0], [2]]);
});

it('writes and reads Base32 as RFC 4648 has it', async () => {
  const texts = ['', 'MY======', 'MZXQ====', 'MZXW6===', 'MZXW6YQ=', 'MZXW6YTB', 'MZXW6YTBOI======'];
  const sql = "SELECT to_base32(left('foobar', id)) t, string(from_base32(lower(t))) FROM range(7)";
  expect(await answerTo(sql)).toEqual(texts.map((text, length) => [text, 'foobar'.slice(0, length)]));
});
