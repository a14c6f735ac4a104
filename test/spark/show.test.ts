import { expect, it } from 'vitest';
import { printedBy, useSpark } from '../support/spark.js';

// The expected texts are Spark's.
const frame = useSpark().createDataFrame(
  [
    [1, 'a\nb東京', [1, null], Uint8Array.of(10, 27), 1e7, { k: [1] }],
    [null, 'x'.repeat(30), null, null, 0.5, null],
  ],
  'id int, s string, a array<int>, b binary, d double, m map<string,struct<a:int NOT NULL>>',
);

it.each([
  [
    [],
    '+----+--------------------+---------+-------+-----+----------+\n|  id|                   s|        a|      b|    d|         m|\n+----+--------------------+---------+-------+-----+----------+\n|   1|            a\\nb東京|[1, NULL]|[0A 1B]|1.0E7|{k -> {1}}|\n|NULL|xxxxxxxxxxxxxxxxx...|     NULL|   NULL|  0.5|      NULL|\n+----+--------------------+---------+-------+-----+----------+\n',
  ],
  [
    [{ truncate: false }],
    '+----+------------------------------+---------+-------+-----+----------+\n|id  |s                             |a        |b      |d    |m         |\n+----+------------------------------+---------+-------+-----+----------+\n|1   |a\\nb東京                      |[1, NULL]|[0A 1B]|1.0E7|{k -> {1}}|\n|NULL|xxxxxxxxxxxxxxxxxxxxxxxxxxxxxx|NULL     |NULL   |0.5  |NULL      |\n+----+------------------------------+---------+-------+-----+----------+\n',
  ],
  [
    [1, 3],
    '+---+---+---+---+---+---+\n| id|  s|  a|  b|  d|  m|\n+---+---+---+---+---+---+\n|  1|a\\n|[1,|[0A|1.0|{k |\n+---+---+---+---+---+---+\nonly showing top 1 row',
  ],
  [
    [1, { vertical: true }],
    '-RECORD 0---------\n id  | 1          \n s   | a\\nb東京   \n a   | [1, NULL]  \n b   | [0A 1B]    \n d   | 1.0E7      \n m   | {k -> {1}} \nonly showing top 1 row',
  ],
  [
    [0],
    '+---+---+---+---+---+---+\n| id|  s|  a|  b|  d|  m|\n+---+---+---+---+---+---+\n+---+---+---+---+---+---+\nonly showing top 0 rows',
  ],
])('shows with the arguments %j', async (args, text) => {
  expect(await printedBy(() => frame.show(...args))).toBe(text);
});

it('prints a schema as a tree', async () => {
  expect(await printedBy(() => frame.select('id', 'a', 'm').printSchema())).toBe(
    'root\n |-- id: integer (nullable = true)\n |-- a: array (nullable = true)\n |    |-- element: integer (containsNull = true)\n' +
      ' |-- m: map (nullable = true)\n |    |-- key: string\n |    |-- value: struct (valueContainsNull = true)\n |    |    |-- a: integer (nullable = false)\n',
  );
});

it('names an option that it does not have', async () => {
  await expect(frame.show({ truncat: false })).rejects.toThrow('`truncate`');
});
