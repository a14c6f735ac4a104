import { type Attribute, type Resolved, contains } from '../resolved/expression.js';
import type { AnalyzedLimit, Deduplicate, Definition, Generate, Project, UnaryAnalyzed } from '../resolved/relation.js';
import { isCostlySql } from '../sql/cost.js';
import { orderTerm } from '../sql/ordering.js';
import { memberSql, when } from '../sql/text.js';
import { lowerAggregate } from './aggregation.js';
import { lowerAsyncCall } from './async-calls.js';
import { asyncDefinition } from './async-steps.js';
import { type Block, ROW_NUMBER, nest } from './block.js';
import { REPEATABLE_LENGTH } from './expressions.js';
import { type Place, lowerOver, nested, numbered, wanted } from './place.js';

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

export function definitionsOf(step: UnaryAnalyzed): readonly Definition[] {
  if (step.kind === 'aggregate') return [...step.aggregates.values()];
  return step.kind === 'project' ? step.definitions : [];
}

export function columnsBornIn(step: UnaryAnalyzed): readonly Attribute[] {
  if (step.kind === 'generate') return step.columns;
  if (step.kind === 'project') return step.definitions.map(({ attribute }) => attribute);
  if (step.kind !== 'aggregate') return [];
  const made = [...step.keys.filter(({ attribute }) => attribute.name === ''), ...step.aggregates.values()];
  return [...made.map(({ attribute }) => attribute), ...(step.sets ? [step.sets.groupingId] : [])];
}

/** A block that a step which depends on the order of its rows can join. */
function inOrder(block: Block, place: Place): Block {
  return block.orderBy ? nested(block, place) : block;
}

function lowerProject(step: Project, source: Block, place: Place): Block {
  const definitions = wanted(step.definitions, place.isRead);
  const awaited = definitions.length > 0 && asyncDefinition(step);
  if (awaited) return lowerAsyncCall(awaited.attribute, awaited.expression, source, place);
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
    const isCostly = sqls[index].length > REPEATABLE_LENGTH / 2 || isCostlySql(sqls[index]);
    if (isCostly || contains(expression, 'javascript', 'volatile', 'subquery')) block.heavy.add(id);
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

export function lowerStep(step: UnaryAnalyzed, source: Block, place: Place): Block {
  switch (step.kind) {
    case 'project':
      return lowerProject(step, source, place);
    case 'filter': {
      const [block, condition] = lowerOver(source, [step.condition], place, (lowering) => lowering.sql(step.condition));
      block.where.push(condition);
      block.hasPinnedFilter ||= contains(step.condition, 'javascript', 'volatile', 'rowNumber', 'subquery');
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
