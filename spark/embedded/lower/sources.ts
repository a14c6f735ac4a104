import { SparkError } from '../../plan/errors.js';
import { BIGINT } from '../../plan/types.js';
import { tableColumn } from '../duckdb/job.js';
import type { Attribute } from '../resolved/expression.js';
import type { InlineRows, Range, Recursion, Scan } from '../resolved/relation.js';
import { literalSql } from '../sql/text.js';
import { type Block, newBlock } from './block.js';
import { ExpressionLowering } from './expressions.js';
import type { Query } from './query.js';
import { lowerSelect } from './relations.js';

/** Spark's default for `spark.sql.cteRecursionRowLimit`. */
const MAX_RECURSION_ROWS = 1_000_000n;

/** A block over a table whose columns are named by position. */
export function tableBlock(table: string, output: readonly Attribute[], query: Query): Block {
  const alias = query.freshName('t');
  return newBlock(
    `${table} AS ${alias}`,
    output.map(({ id }, index) => [id, `${alias}.${tableColumn(index)}`]),
  );
}

export function lowerScan(
  { source, output }: Scan,
  isRead: (id: number) => boolean,
  limit: number,
  query: Query,
): Block {
  const load = query.loads.get(source) ?? { table: query.job.scratchTable(), columns: new Set<number>(), limit };
  query.loads.set(source, load);
  load.limit = Math.max(load.limit, limit);
  output.forEach(({ id }, index) => isRead(id) && load.columns.add(index));
  return tableBlock(load.table, output, query);
}

export function lowerValues({ rows, output }: InlineRows, query: Query): Block {
  if (output.length === 0 && rows.length === 1) return newBlock('', []);
  const lowering = new ExpressionLowering(newBlock('', []), query);
  const names = output.map(() => query.freshName('c'));
  const tuples = rows.map((row) => `(${row.map((value) => lowering.sql(value)).join(', ')})`);
  return newBlock(
    `(VALUES ${tuples.join(', ')}) AS ${query.freshName('t')}(${names.join(', ')})`,
    output.map(({ id }, index) => [id, names[index]]),
  );
}

export function lowerRange({ start, end, step, output }: Range, query: Query): Block {
  const name = query.freshName('c');
  return newBlock(
    `range(${[start, end, step].map((bound) => literalSql(bound, BIGINT)).join(', ')}) AS ${query.freshName('t')}(${name})`,
    [[output[0].id, name]],
  );
}

/** Levels are run one at a time, as Spark runs them, so that its limits hold. */
export function lowerRecursion({ table, anchor, step, maxLevel, output }: Recursion, query: Query): Block {
  const { job } = query;
  const [all, previous] = [job.scratchTable(), job.scratchTable()];
  query.levels.set(table, previous);
  const [first, next] = [anchor, step].map((plan) => lowerSelect(plan, plan.output, query).sql);
  const columns = output.map((_, index) => tableColumn(index)).join(', ');
  query.preparations.push(async () => {
    await job.run(`CREATE TABLE ${previous}(${columns}) AS ${first}; CREATE TABLE ${all} AS FROM ${previous} LIMIT 0`);
    for (let level = 1, total = 0n; ; level++) {
      const count = await job.count(previous);
      if (count === 0n) return;
      if (level > maxLevel)
        throw new SparkError(
          'RECURSION_LEVEL_LIMIT_EXCEEDED',
          `The recursion goes past ${maxLevel} levels. Raise its MAX RECURSION LEVEL, or give it an end.`,
        );
      if ((total += count) > MAX_RECURSION_ROWS)
        throw new SparkError(
          'RECURSION_ROW_LIMIT_EXCEEDED',
          `The recursion makes more than ${MAX_RECURSION_ROWS} rows.`,
        );
      await job.run(`INSERT INTO ${all} FROM ${previous}; CREATE OR REPLACE TABLE ${previous}(${columns}) AS ${next}`);
    }
  });
  return tableBlock(all, output, query);
}
