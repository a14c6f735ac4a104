import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Job } from '../../spark/embedded/duckdb/job.js';
import * as F from '../../spark/functions.js';
import { STRING } from '../../spark/plan/types.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();

/** DuckDB's plan for a frame: each operator with those below it. */
async function operatorsOf(frame) {
  const { stream } = Job.prototype;
  let roots;
  const spy = vi.spyOn(Job.prototype, 'stream').mockImplementation(async function* (sql) {
    for await (const { columns } of stream.call(this, `EXPLAIN (FORMAT json) ${sql}`, [STRING, STRING]))
      roots = JSON.parse(columns[1][0]);
    yield* [];
  });
  await frame.collect().finally(() => spy.mockRestore());
  return roots.flatMap(withDescendants);
}

const withDescendants = (node) => [node, ...node.children.flatMap(withDescendants)];
const named = (operators, name) => operators.filter((node) => node.name.trim() === name);
const joinTypes = (operators) => named(operators, 'HASH_JOIN').map((node) => node.extra_info['Join Type']);

beforeAll(async () => {
  for (const [name, count] of Object.entries({ shops: 300, items: 400, sales: 30_000 }))
    await spark
      .sql(`SELECT id, id % 300 shop, id % 400 item, string(id) text FROM range(${count})`)
      .write.saveAsTable(name);
});

describe('joins', () => {
  it.each([
    'SELECT sum(c.id) FROM shops a, items b, sales c WHERE a.id = c.shop AND b.id = c.item',
    'SELECT sum(c.id) FROM shops a CROSS JOIN items b JOIN sales c ON a.id = c.shop AND b.id = c.item',
    'SELECT sum(c.id) FROM (SELECT a.id x, b.id y FROM shops a, items b WHERE b.id > 3) p, sales c WHERE x = c.shop AND y = c.item',
    'WITH p AS (SELECT a.id x, b.id y FROM shops a, items b) SELECT sum(c.id) FROM sales c JOIN p ON x = c.shop AND y = c.item',
    'SELECT sum(c.id) FROM shops a, items b, sales c WHERE a.id = c.shop AND b.id = c.item AND c.id > (SELECT min(id) FROM items i WHERE i.shop = a.id)',
    'SELECT sum(c.id) FROM shops a, items b, sales c WHERE a.id = c.shop AND b.id = c.item AND c.id > (SELECT 0.2 * avg(CAST(id AS DECIMAL(9, 2))) FROM items i WHERE i.shop = a.id)',
    'SELECT sum(c.id) FROM shops a, items b, sales c WHERE a.id = c.shop AND b.id = c.item AND exists(array(c.id), n -> n > 1) AND c.id IN (SELECT id FROM items)',
  ])('are reordered to have no cross product: %s', async (sql) => {
    const operators = await operatorsOf(spark.sql(sql));
    expect([
      named(operators, 'CROSS_PRODUCT'),
      joinTypes(operators).filter((type) => type === 'INNER').length >= 2,
    ]).toEqual([[], true]);
  });

  it('of frames are reordered too, with renamed columns and a filter after them', async () => {
    const [shops, items] = ['shops', 'items'].map((name) => spark.table(name).select(F.col('id').alias(name)));
    const frame = shops.crossJoin(items).crossJoin(spark.table('sales')).where('shops = shop').where('items = item');
    expect(joinTypes(await operatorsOf(frame))).toEqual(['INNER', 'INNER']);
  });

  it('let a filter reach its table', async () => {
    const frame = spark.sql(
      "SELECT c.id FROM shops a JOIN sales c ON a.id = c.shop LEFT JOIN items b ON b.id = c.item WHERE c.text = '77'",
    );
    expect(
      named(await operatorsOf(frame), 'SEQ_SCAN').map(({ extra_info }) => String(extra_info.Filters)),
    ).toContainEqual(expect.stringContaining("='77'"));
  });

  it('serve IN with a semi join', async () => {
    expect(
      joinTypes(await operatorsOf(spark.sql('SELECT id FROM sales WHERE shop IN (SELECT item FROM items)'))),
    ).toEqual([expect.stringContaining('SEMI')]);
  });

  it("call a side's UDF filter once for each of its rows", async () => {
    let calls = 0;
    const isEven = F.udf((n) => ++calls && n % 2 === 0, 'boolean');
    const even = spark.table('shops').where(isEven('id')).select(F.col('id').alias('shop'));
    expect([await even.join(spark.table('sales'), 'shop').count(), calls]).toEqual([15_000, 300]);
  });

  it('give the rows of nested loops, for any tree of types, filters and computed columns', async () => {
    const value = fc.constantFrom(0, 1, 2, null);
    const { tree } = fc.letrec((tie) => {
      const after = {
        filter: fc.constantFrom(undefined, undefined, 'IS NULL', '> 0'),
        fills: fc.boolean(),
        pick: fc.nat(9),
      };
      const type = fc.constantFrom('inner', 'left', 'right', 'full', 'semi', 'anti');
      return {
        leaf: fc.record({ values: fc.array(value, { maxLength: 4 }), ...after }),
        join: fc.record({ type, left: tie('tree'), right: tie('tree'), ...after }),
        tree: fc.oneof({ maxDepth: 3, depthSize: 'large' }, tie('leaf'), tie('join'), tie('join')),
      };
    });
    let count = 0;
    function joined({ type, pick }, left, right) {
      const [a, b] = [left, right].map(({ names }) => names[pick % names.length]);
      const frame = left.frame.join(right.frame, F.expr(`${a} = ${b}`), type);
      const matches = (one, other) => one[a] !== null && one[a] === other[b];
      const lonely = left.rows.filter((one) => !right.rows.some((other) => matches(one, other)));
      if (type === 'anti') return { frame, names: left.names, rows: lonely };
      if (type === 'semi') return { frame, names: left.names, rows: left.rows.filter((row) => !lonely.includes(row)) };
      const names = [...left.names, ...right.names];
      const rows = [
        ...left.rows.flatMap((one) =>
          right.rows.filter((other) => matches(one, other)).map((other) => ({ ...one, ...other })),
        ),
        ...(['left', 'full'].includes(type) ? lonely : []),
        ...(['right', 'full'].includes(type)
          ? right.rows.filter((other) => !left.rows.some((one) => matches(one, other)))
          : []),
      ];
      return {
        frame,
        names,
        rows: rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name] ?? null]))),
      };
    }
    function leaf({ values }) {
      const name = `n${count++}`;
      const rows = values.map((own) => ({ [name]: own }));
      return { frame: spark.createDataFrame(rows, `${name} int`), names: [name], rows };
    }
    function build(node) {
      const built = node.values ? leaf(node) : joined(node, build(node.left), build(node.right));
      const name = built.names.at(-1 - (node.pick % built.names.length));
      if (node.filter) {
        built.frame = built.frame.where(`${name} ${node.filter}`);
        built.rows = built.rows.filter((row) => (node.filter === '> 0' ? row[name] > 0 : row[name] === null));
      }
      if (node.fills && node.pick < 5) {
        built.frame = built.frame.withColumn(name, F.expr(`coalesce(${name}, 1)`));
        built.rows = built.rows.map((row) => ({ ...row, [name]: row[name] ?? 1 }));
      }
      return built;
    }
    const sorted = (rows) => rows.map((row) => JSON.stringify(Object.values(row))).sort();
    await fc.assert(
      fc.asyncProperty(tree, async (node) => {
        const { frame, rows } = build(node);
        expect(sorted(await frame.collect())).toEqual(sorted(rows));
      }),
      { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) },
    );
  });
});

describe('a grouping by a computed text', () => {
  const groupings = async (key) =>
    (await operatorsOf(spark.sql(`SELECT ${key}, sum(id) FROM sales GROUP BY 1`))).filter(({ name }) =>
      /GROUP_BY/.test(name),
    ).length;

  it.each([
    ["concat('shop ', shop)", 2],
    ["concat('sale ', id)", 1],
    ['upper(text)', 1],
    ['CAST(id AS STRING)', 1],
    ['CAST(shop AS STRING)', 1],
  ])('%s takes %i passes', async (key, passes) => {
    expect(await groupings(key)).toBe(passes);
  });

  it('merges groups that get one text, and is not failed by rows that a filter leaves out', async () => {
    const rows =
      "SELECT concat(int(10 / item) % 2, 'x') k, count(*) FROM sales WHERE item BETWEEN 1 AND 10 GROUP BY 1 ORDER BY 1";
    const merged = 'SELECT concat(shop % 2 + 1, item % 2 * 10) k, max(id) FROM sales GROUP BY 1 ORDER BY 1';
    expect([await valuesOf(spark.sql(rows)), await valuesOf(spark.sql(merged))]).toEqual([
      [
        ['0x', 225],
        ['1x', 525],
      ],
      [
        ['10', 29998],
        ['210', 29999],
      ],
    ]);
  });
});
