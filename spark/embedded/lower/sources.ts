import { SparkError } from '../../plan/errors.js';
import { BIGINT } from '../../plan/types.js';
import { type StoredRows, storeQuery, storeRows, tableColumn } from '../duckdb/stored-rows.js';
import type { Attribute } from '../resolved/expression.js';
import {
  type Analyzed,
  type InlineRows,
  type Range,
  type Recursion,
  type Scan,
  inputsOf,
} from '../resolved/relation.js';
import { literalSql } from '../sql/text.js';
import { type Block, newBlock } from './block.js';
import { ExpressionLowering } from './expressions.js';
import { Query } from './query.js';
import { lowerSelect, prepareSelect } from './relations.js';

/** Spark's default for `spark.sql.cteRecursionRowLimit`. */
const MAX_RECURSION_ROWS = 1_000_000n;

/** A block over a table whose columns are named by position. */
export function tableBlock(table: string, output: readonly Attribute[], query: Query): Block {
  const alias = query.freshName('t');
  const columns = output.map(({ id }, index) => [id, `${alias}.${tableColumn(index)}`] as const);
  return { ...newBlock(`${table} AS ${alias}`, columns), fromKind: 'table' };
}

/** The positions of those of a source's columns that a query reads. */
export function positionsRead(columns: readonly Attribute[], isRead: (id: number) => boolean): number[] {
  return columns.flatMap(({ id }, position) => (isRead(id) ? [position] : []));
}

/** A source that a query reads in several places is loaded once. */
export function lowerScan(
  { source, output }: Scan,
  isRead: (id: number) => boolean,
  limit: number,
  query: Query,
): Block {
  const load = query.loads.get(source) ?? { placeholder: query.job.newSource(), columns: new Set<number>(), limit };
  if (!query.loads.has(source)) {
    query.loads.set(source, load);
    query.preparations.push(async () => {
      const positions = source.isConstant ? [...output.keys()] : [...load.columns];
      const picked = positions.map((position) => ({ position, type: output[position].type }));
      const fill = (): Promise<StoredRows> => storeRows(query.job, picked, source.batches(load.limit));
      query.job.defineSource(
        load.placeholder,
        await query.services.kept.borrow(query.job, source.isConstant ? { key: source } : undefined, fill),
      );
    });
  }
  load.limit = Math.max(load.limit, limit);
  positionsRead(output, isRead).forEach((position) => load.columns.add(position));
  return tableBlock(load.placeholder, output, query);
}

function readsTable(top: Analyzed): boolean {
  const plans = new Set([top]);
  for (const plan of plans) inputsOf(plan).forEach((input) => plans.add(input));
  return [...plans].some(({ kind }) => kind === 'table');
}

/** A frame that `cache()` was called on. Its rows are computed by the first query that reads them. */
export function lowerCached(plan: Analyzed, key: object, query: Query): Block {
  const { job, services } = query;
  const source = job.newSource();
  query.preparations.push(async () => {
    const fill = async (): Promise<StoredRows> => {
      const { sql } = await prepareSelect({ ...plan, frameId: undefined }, new Query(job, services));
      return storeQuery(job, sql, plan.output.length);
    };
    job.defineSource(
      source,
      await services.kept.borrow(
        job,
        { key, pinned: true, version: readsTable(plan) ? String(services.tablesVersion) : undefined },
        fill,
      ),
    );
  });
  return tableBlock(source, plan.output, query);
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
export function lowerRecursion(
  { table, anchor, step, maxLevel, output }: Recursion,
  limit: number,
  query: Query,
): Block {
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
      await job.run(`INSERT INTO ${all} FROM ${previous}`);
      if (total >= limit) return;
      await job.run(`CREATE OR REPLACE TABLE ${previous}(${columns}) AS ${next}`);
    }
  });
  return tableBlock(all, output, query);
}
