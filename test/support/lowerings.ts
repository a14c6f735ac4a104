import { isDeepStrictEqual } from 'node:util';
import { expect, vi } from 'vitest';
import type { SparkSession } from '../../spark/index.js';
import { LOWERING_CASES } from './lowering-cases.js';
import { loweringRows } from './lowering-rows.js';

/** While this is set, `fastOr` and `bytewiseSql` give every row to the exact JavaScript. */
const mode = vi.hoisted(() => ({ isExact: false }));

vi.mock('../../spark/embedded/sql/fast-path.js', async (original) => {
  const real = await original<typeof import('../../spark/embedded/sql/fast-path.js')>();
  return {
    ...real,
    fastOr: (fast, ...rest: [never, never, never, never]) => real.fastOr(mode.isExact ? undefined : fast, ...rest),
  };
});

vi.mock('../../spark/embedded/functions/bytewise.js', async (original) => {
  const real = await original<typeof import('../../spark/embedded/functions/bytewise.js')>();
  const bytewiseSql = (input, type, ordinary, exact, emit) =>
    mode.isExact && exact ? emit.js(exact, [input], type) : real.bytewiseSql(input, type, ordinary, exact, emit);
  const { scalar } = await import('../../spark/embedded/functions/define.js');
  const bytewise = ({ ordinary, js, ...entry }) =>
    scalar({ ...entry, sql: ([input], emit, type) => bytewiseSql(input, type, ordinary, js, emit) } as never);
  return { bytewiseSql, bytewise };
});

/** Decimals and timestamps would lose digits as JavaScript's values, so they are also compared as text. */
async function outcome(spark: SparkSession, expression: string, where: string, isExact: boolean): Promise<unknown[][]> {
  mode.isExact = isExact;
  try {
    const frame = spark.sql(`SELECT id, ${expression} AS value FROM rows WHERE ${where}`);
    const [, [, type]] = await frame.dtypes();
    const shown = /decimal|date|timestamp|interval|bigint/.test(type) ? 'CAST(value AS STRING)' : 'value';
    return (await frame.selectExpr('id', shown).collect()).map(Object.values);
  } finally {
    mode.isExact = false;
  }
}

export async function createRows(spark: SparkSession, seed: number, count: number): Promise<void> {
  const { rows, schema } = loweringRows(seed, count);
  spark.createDataFrame(rows, schema).cache().createOrReplaceTempView('rows');
}

/** Checks that each expression of a family gives the same as its reference, which by default is its exact form. */
export async function compareFamily(spark: SparkSession, family: string, step = 1): Promise<void> {
  for (const item of LOWERING_CASES[family].filter((_, index) => index % step === 0)) {
    const { sql, reference = sql, where = 'true' } = typeof item === 'string' ? ({ sql: item } as never) : item;
    const [ours, exact] = [await outcome(spark, sql, where, false), await outcome(spark, reference, where, true)];
    const differing = Math.max(
      ours.findIndex((row, index) => !isDeepStrictEqual(row, exact[index])),
      0,
    );
    expect.soft(ours[differing], sql).toBeDefined();
    expect.soft(ours[differing], sql).toEqual(exact[differing]);
  }
}
