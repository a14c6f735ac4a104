import {
  type Attribute,
  type Resolved,
  contains,
  isFoldable,
  mapArgs,
  newAttribute,
  referencesOf,
} from '../resolved/expression.js';
import type {
  AnalyzedAggregate,
  AnalyzedLimit,
  Deduplicate,
  Definition,
  Generate,
  Project,
  UnaryAnalyzed,
} from '../resolved/relation.js';
import { orderTerm } from '../sql/ordering.js';
import { castSql, memberSql, when } from '../sql/text.js';
import { type Block, ROW_NUMBER, blockOver, nest, selectSql } from './block.js';
import { ExpressionLowering, REPEATABLE_LENGTH, RowNumberNeeded } from './expressions.js';
import type { Query } from './query.js';

/** Where a step stands in its chain. */
export interface Place {
  readonly query: Query;
  /** Whether a later step, or the result, reads this column. */
  isRead(id: number): boolean;
  /** Whether this step, a later one or the result reads this column. */
  isLive(id: number): boolean;
}

function wanted(definitions: Iterable<Definition>, isRead: Place['isRead']): Definition[] {
  return [...definitions].filter(({ attribute }) => isRead(attribute.id));
}

/** The expressions that a step computes, given which of its columns are read. */
export function expressionsOf(step: UnaryAnalyzed, isRead: Place['isRead']): readonly Resolved[] {
  switch (step.kind) {
    case 'project':
      return wanted(step.definitions, isRead).map(({ expression }) => expression);
    case 'aggregate':
      return [...step.keys, ...wanted(step.aggregates.values(), isRead)].map(({ expression }) => expression);
    case 'filter':
      return [step.condition];
    case 'sort':
      return step.orders.map(({ expression }) => expression);
    case 'deduplicate':
      return step.keys;
    case 'generate':
      return [step.rows];
    case 'limit':
      return [];
  }
}

export function columnsBornIn(step: UnaryAnalyzed): readonly Attribute[] {
  if (step.kind === 'generate') return step.columns;
  if (step.kind === 'project') return step.definitions.map(({ attribute }) => attribute);
  if (step.kind !== 'aggregate') return [];
  const made = [...step.keys.filter(({ attribute }) => attribute.name === ''), ...step.aggregates.values()];
  return [...made.map(({ attribute }) => attribute), ...(step.sets ? [step.sets.groupingId] : [])];
}

function nested(block: Block, { query, isLive }: Place): Block {
  return nest(block, query, isLive);
}

/** The block with each row's position as a plain column. */
function numbered(source: Block, place: Place): Block {
  const block = source.closed || source.orderBy ? nested(source, place) : source;
  block.columns.set(ROW_NUMBER, 'row_number() OVER ()');
  return nest(block, place.query, (id) => id === ROW_NUMBER || place.isLive(id));
}

/** Lowers `expressions` over the block, nesting it first where they cannot join it. */
function lowerOver<Result>(
  source: Block,
  expressions: readonly Resolved[],
  place: Place,
  lower: (lowering: ExpressionLowering) => Result,
): [Block, Result] {
  const readsHeavy = (expression: Resolved): boolean => referencesOf(expression).some(({ id }) => source.heavy.has(id));
  const mustNest =
    source.closed ||
    expressions.some(
      (expression) => contains(expression, 'subquery') || (source.heavy.size > 0 && readsHeavy(expression)),
    );
  let block = mustNest ? nested(source, place) : source;
  try {
    return [block, lower(new ExpressionLowering(block, place.query))];
  } catch (error) {
    if (!(error instanceof RowNumberNeeded)) throw error;
    block = numbered(block, place);
    const result = lower(new ExpressionLowering(block, place.query));
    block.columns.delete(ROW_NUMBER);
    return [block, result];
  }
}

/** A block that a step which depends on the order of its rows can join. */
function inOrder(block: Block, place: Place): Block {
  return block.orderBy ? nested(block, place) : block;
}

function lowerProject(step: Project, source: Block, place: Place): Block {
  const definitions = wanted(step.definitions, place.isRead);
  const renames = definitions.every(({ expression }) => expression.kind === 'attribute' && !expression.boundBy);
  if (renames) {
    for (const { attribute, expression } of definitions) {
      const { id } = expression as Attribute;
      if (source.heavy.has(id) && place.isRead(id)) return lowerProject(step, nested(source, place), place);
      source.columns.set(attribute.id, source.columns.get(id)!);
      if (source.heavy.has(id)) source.heavy.add(attribute.id);
    }
    return source;
  }
  const expressions = definitions.map(({ expression }) => expression);
  const windowed = expressions.some((expression) => contains(expression, 'window'));
  const [block, sqls] = lowerOver(windowed ? inOrder(source, place) : source, expressions, place, (lowering) =>
    expressions.map((expression) => lowering.sql(expression)),
  );
  definitions.forEach(({ attribute: { id }, expression }, index) => {
    block.columns.set(id, sqls[index]);
    if (sqls[index].length > REPEATABLE_LENGTH / 2 || contains(expression, 'javascript', 'volatile', 'subquery'))
      block.heavy.add(id);
  });
  block.closed = windowed;
  return block;
}

function lowerLimit({ limit, offset }: AnalyzedLimit, source: Block, place: Place): Block {
  const block = source.limit ? nested(source, place) : source;
  return { ...block, closed: true, limit: `${limit === undefined ? '' : `LIMIT ${limit} `}OFFSET ${offset}` };
}

function lowerDeduplicate({ keys }: Deduplicate, source: Block, place: Place): Block {
  const block = numbered(source, place);
  const position = block.columns.get(ROW_NUMBER)!;
  block.columns.delete(ROW_NUMBER);
  const partitionBy = keys.length > 0 ? `PARTITION BY ${keys.map(({ id }) => block.columns.get(id)).join(', ')}` : '';
  return {
    ...block,
    closed: true,
    qualify: `row_number() OVER (${partitionBy} ORDER BY ${position}) = 1`,
    orderBy: position,
  };
}

function lowerGenerate({ rows, outer, columns }: Generate, source: Block, place: Place): Block {
  const [block, list] = lowerOver(inOrder(source, place), [rows], place, (lowering) => {
    const sql = lowering.sql(rows);
    return outer ? lowering.emit.bind(sql, (made) => when(`len(${made}) > 0`, made, '[NULL]')) : sql;
  });
  block.columns.set(ROW_NUMBER, `unnest(${list})`);
  const unnested = nest(block, place.query, (id) => id === ROW_NUMBER || place.isRead(id));
  const row = unnested.columns.get(ROW_NUMBER)!;
  unnested.columns.delete(ROW_NUMBER);
  columns.forEach(({ id }, index) => unnested.columns.set(id, memberSql(row, index)));
  return unnested;
}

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

/** Keys are computed in a step of their own, so that GROUP BY names plain columns and an aggregate never reads one. */
function lowerAggregate(step: AnalyzedAggregate, source: Block, place: Place): Block {
  const { query, isRead, isLive } = place;
  const keyIds = step.keys.map((_, index) => ROW_NUMBER - 1 - index);
  const keyExpressions = step.keys.map(({ expression }) => expression);
  const { aggregates, hoisted } = withArgumentsHoisted(wanted(step.aggregates.values(), isRead));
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
  const [block, sqls] = lowerOver(nested(keyed, withKeys), [], withKeys, (lowering) =>
    aggregates.map(({ expression }) => lowering.sql(expression)),
  );
  const keys = keyIds.map((id) => block.columns.get(id)!);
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

export function lowerStep(step: UnaryAnalyzed, source: Block, place: Place): Block {
  switch (step.kind) {
    case 'project':
      return lowerProject(step, source, place);
    case 'filter': {
      const [block, condition] = lowerOver(source, [step.condition], place, (lowering) => lowering.sql(step.condition));
      block.where.push(condition);
      return block;
    }
    case 'sort': {
      const [block, terms] = lowerOver(source, expressionsOf(step, place.isRead), place, (lowering) =>
        step.orders.map((order) =>
          orderTerm(lowering.sql(order.expression), order.expression.type, order, lowering.emit),
        ),
      );
      return { ...block, orderBy: terms.join(', ') };
    }
    case 'limit':
      return lowerLimit(step, source, place);
    case 'deduplicate':
      return lowerDeduplicate(step, source, place);
    case 'generate':
      return lowerGenerate(step, source, place);
    case 'aggregate':
      return lowerAggregate(step, source, place);
  }
}
