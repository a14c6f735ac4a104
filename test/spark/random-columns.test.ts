import { describe, expect, it } from 'vitest';
import { drawsByRow } from '../../spark/embedded/functions/math/xorshift.js';
import * as F from '../../spark/functions.js';
import { useSpark } from '../support/spark.js';

describe('a random column with no seed', () => {
  const spark = useSpark();

  it.each([
    ['SQL', () => spark.sql('SELECT rand(), randn(), uuid(), randstr(8), uniform(0, 1000000) FROM range(3)')],
    ['expr', () => spark.range(3).selectExpr('rand()', 'uuid()')],
    ['F', () => spark.range(3).select(F.rand(), F.randn(), F.uuid())],
  ])('keeps its values from one action to the next, and after a setting changes: %s', async (name, make) => {
    const frame = make();
    const rows = await frame.collect();
    spark.conf.set('spark.app.name', name);
    expect(await frame.limit(3).collect()).toEqual(rows);
    expect(Object.values((await make().collect())[0])).not.toEqual(Object.values(rows[0]));
  });

  it('differs from another in the same query', async () => {
    const [{ a, b }] = await spark.sql('SELECT rand() AS a, rand() AS b').collect();
    expect(a).not.toBe(b);
  });
});

describe('a seeded generator', () => {
  it('gives each row the same value in whatever order the rows are asked for', () => {
    const make = () => drawsByRow(7n, (generator) => generator.nextGaussian());
    const [inOrder, jumping] = [make(), make()];
    const expected = Array.from({ length: 5000 }, (_, index) => inOrder(index + 1));
    const rows = [4097, 1, 1024, 1025, 5000, 2048, 2048, 3];
    expect(rows.map((row) => jumping(row))).toEqual(rows.map((row) => expected[row - 1]));
  });
});
