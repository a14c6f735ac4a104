import { type Resolved, isFoldable, mapArgs, newAttribute } from '../resolved/expression.js';
import type { AnalyzedAggregate, Definition } from '../resolved/relation.js';
import { castSql } from '../sql/text.js';
import { type Block, ROW_NUMBER, blockOver, selectSql } from './block.js';
import { ExpressionLowering } from './expressions.js';
import { Partials, Unmergeable, withoutLabels } from './partial-aggregates.js';
import { type Place, lowerOver, nested, wanted } from './place.js';

/**
 * An aggregate's SQL may repeat its argument, so a computed one becomes a column first. With a clause such as FILTER it
 * stays, since it may fail on the rows that are left out.
 */
function withArgumentsHoisted(definitions: readonly Definition[]): {
  aggregates: Definition[];
  hoisted: Map<number, Resolved>;
} {
  const hoisted = new Map<number, Resolved>();
  const hoist = (arg: Resolved): Resolved => {
    if (arg.kind !== 'operation' || arg.role !== 'scalar' || isFoldable(arg) || arg.type.kind !== 'double') return arg;
    const column = newAttribute('', arg.type, arg.nullable);
    hoisted.set(column.id, arg);
    return column;
  };
  const isPlain = (node: Resolved): boolean =>
    node.kind === 'operation' && node.role === 'aggregate' && node.variant === undefined;
  const aggregates = definitions.map((own) =>
    isPlain(own.expression) ? { ...own, expression: mapArgs(own.expression, hoist) } : own,
  );
  return { aggregates, hoisted };
}

/** A block that is ready for its GROUP BY, with the SQL of each key and each aggregate. */
interface Grouping {
  readonly block: Block;
  readonly keys: readonly string[];
  readonly sqls: readonly string[];
}

/** Keys are computed in a step of their own, so that GROUP BY names plain columns and an aggregate never reads one. */
function group(
  keyExpressions: readonly Resolved[],
  definitions: readonly Definition[],
  source: Block,
  place: Place,
  partials?: Partials,
): Grouping {
  const { isLive } = place;
  const keyIds = keyExpressions.map((_, index) => ROW_NUMBER - 1 - index);
  const { aggregates, hoisted } = withArgumentsHoisted(definitions);
  const [keyed, keySqls] = lowerOver(source, [...keyExpressions, ...hoisted.values()], place, (lowering) =>
    // Two maps are one key whatever the order of their entries.
    [
      ...keyExpressions.map((key) =>
        key.type.kind === 'map' ? `map_from_entries(list_sort(map_entries(${lowering.sql(key)})))` : lowering.sql(key),
      ),
      ...[...hoisted.values()].map((arg) => lowering.sql(arg)),
    ],
  );
  [...keyIds, ...hoisted.keys()].forEach((id, index) => keyed.columns.set(id, keySqls[index]));
  const withKeys: Place = { ...place, isLive: (id) => keyIds.includes(id) || hoisted.has(id) || isLive(id) };
  const [block, sqls] = lowerOver(nested(keyed, withKeys), [], withKeys, (lowering) => {
    if (partials) lowering.callAggregatesThrough((parts, call) => partials.merged(parts, call));
    return aggregates.map(({ expression }) => lowering.sql(expression));
  });
  return { block, keys: keyIds.map((id) => block.columns.get(id)!), sqls };
}

/** Groups by what the keys are made of, and then merges those groups. A key is so computed once a group, not once a row. */
function groupTwice(
  keyExpressions: readonly Resolved[],
  definitions: readonly Definition[],
  source: Block,
  place: Place,
): Grouping | undefined {
  const { query } = place;
  const found = withoutLabels(keyExpressions);
  if (!found) return undefined;
  const partials = new Partials(query);
  let first: Grouping;
  try {
    first = group(
      [...found.parts.values()],
      definitions,
      { ...source, columns: new Map(source.columns) },
      place,
      partials,
    );
  } catch (error) {
    if (error instanceof Unmergeable) return undefined;
    throw error;
  }
  const [names, keys] = [first.keys, keyExpressions].map((each) => each.map(() => query.freshName('c')));
  const items = [...first.keys.map((sql, index) => `${sql} AS ${names[index]}`), ...partials.items()];
  const groups = blockOver(
    selectSql({ ...first.block, groupBy: first.keys.join(', ') }, items),
    [...found.parts.keys()],
    names,
    query,
  );
  const lowering = new ExpressionLowering(groups, query);
  const labels = found.keys.map((key, index) => `${lowering.sql(key)} AS ${keys[index]}`);
  return { block: blockOver(selectSql(groups, ['*', ...labels]), [], [], query), keys, sqls: first.sqls };
}

export function lowerAggregate(step: AnalyzedAggregate, source: Block, place: Place): Block {
  const { query, isRead } = place;
  const [keyExpressions, aggregates] = [
    step.keys.map(({ expression }) => expression),
    wanted(step.aggregates.values(), isRead),
  ];
  const { block, keys, sqls } =
    (step.sets ? undefined : groupTwice(keyExpressions, aggregates, source, place)) ??
    group(keyExpressions, aggregates, source, place);
  const columns = [...step.keys, ...aggregates].map(({ attribute }) => attribute);
  const items = [...keys, ...sqls];
  block.groupBy = keys.join(', ');
  if (step.sets) {
    block.groupBy = `GROUPING SETS (${step.sets.positions.map((set) => `(${set.map((position) => keys[position]).join(', ')})`).join(', ')})`;
    // With no rows Spark has no grand total either.
    block.groupBy += ' HAVING count(*) > 0';
    const grouped = new Set(step.sets.positions.flat());
    const bits = keys.map(
      (key, index) => `${grouped.has(index) ? `GROUPING(${key})` : 1} * ${2 ** (keys.length - 1 - index)}`,
    );
    keys.forEach((_, index) => grouped.has(index) || (items[index] = castSql('NULL', columns[index].type)));
    columns.push(step.sets.groupingId);
    items.push(`CAST(${bits.join(' + ') || 0} AS BIGINT)`);
  }
  const names = columns.map(() => query.freshName('c'));
  // The count makes this an aggregation even when nothing else is read.
  return blockOver(
    selectSql(block, [...items.map((sql, index) => `${sql} AS ${names[index]}`), 'count(*)']),
    columns.map(({ id }) => id),
    names,
    query,
  );
}
