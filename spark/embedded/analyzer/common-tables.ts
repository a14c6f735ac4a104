import { SparkError } from '../../plan/errors.js';
import type { CommonTable, With } from '../../plan/relation.js';
import { quoteName, sameType, sqlString } from '../../plan/types.js';
import { withNewId } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { analyze } from './analyze.js';
import { named } from './columns.js';
import type { Context } from './context.js';
import { castColumns } from './projection.js';
import { combine, commonColumnTypes } from './set-operations.js';

/** Spark's default for `spark.sql.cteRecursionLevelLimit`. */
const DEFAULT_MAX_LEVEL = 100;

function withTable(context: Context, name: string, table: () => Analyzed): Context {
  return { ...context, commonTables: new Map(context.commonTables).set(name.toLowerCase(), table) };
}

function analyzeRecursive({ name, columns, query, maxLevel }: CommonTable, context: Context): Analyzed {
  const misplaced = withTable(context, name, () => {
    throw new SparkError(
      'INVALID_RECURSIVE_CTE',
      `${quoteName(name)} may read itself only on the right of its UNION ALL.`,
    );
  });
  if (query.kind !== 'setOperation' || query.operator !== 'union')
    return named(analyze(query, misplaced), undefined, columns);
  const anchor = named(analyze(query.left, misplaced), undefined, columns);
  const table = Symbol(name);
  const output = anchor.output.map((attribute) => ({ ...withNewId(attribute), nullable: true }));
  let readsItself = false;
  const step = analyze(
    query.right,
    withTable(context, name, () => {
      if (readsItself)
        throw new SparkError('INVALID_RECURSIVE_REFERENCE.NUMBER', `${quoteName(name)} may read itself only once.`);
      readsItself = true;
      return { kind: 'previousLevel', table, output: output.map(withNewId) };
    }),
  );
  if (!readsItself) return combine(query, anchor, step, context);
  if (!query.all) throw new SparkError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', 'A recursive table needs UNION ALL.');
  const types = commonColumnTypes(anchor, step, 'UNION');
  const widened = output.find(({ type }, index) => !sameType(type, types[index]));
  if (widened) {
    throw new SparkError(
      'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE',
      `${quoteName(widened.name)} starts as ${sqlString(widened.type)}, and the recursive step widens it. Cast it in the first SELECT.`,
    );
  }
  const limit =
    maxLevel ?? Number(context.analysis.settings.get('spark.sql.cteRecursionLevelLimit') ?? DEFAULT_MAX_LEVEL);
  return { kind: 'recursion', table, anchor, step: castColumns(step, types, context), maxLevel: limit, output };
}

export function analyzeWith({ tables, recursive, input }: With, outerContext: Context): Analyzed {
  let context = outerContext;
  for (const table of tables) {
    const plan = recursive
      ? analyzeRecursive(table, context)
      : named(analyze(table.query, context), undefined, table.columns);
    context = withTable(context, table.name, () => plan);
  }
  return analyze(input, context);
}
