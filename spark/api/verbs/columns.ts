import { illegalArgument } from '../../plan/errors.js';
import { type Alias, type Expression, STAR, alias, call, cast, column as exactColumn } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import { BIGINT, type Metadata } from '../../plan/types.js';
import { describeValue } from '../../plan/values/from-user.js';
import { checkedEntries, checkedText, spread } from '../arguments.js';
import { Column, columnExpression, columnExpressions, columnNamed, sqlOrColumn } from '../column.js';

export const checkedName = (name: unknown): string => checkedText(name, "A column's name");

function newColumn([name, column]: readonly [unknown, unknown]): Alias {
  if (column instanceof Column) return alias(column.expression, checkedName(name));
  throw illegalArgument(
    `The column ${checkedName(name)} must be a Column, not ${describeValue(column)}. Use F.lit, F.col or F.expr.`,
  );
}

export function columnsMatching(frame: Relation, pattern: string): Expression {
  const quoted = /^`(.+)`$/s.exec(checkedText(pattern, 'The pattern of colRegex'));
  return quoted ? { kind: 'star', pattern: quoted[1] } : columnNamed(pattern, frame);
}

export function select(input: Relation, columns: readonly unknown[]): Relation {
  return { kind: 'select', input, items: columnExpressions(columns) };
}

export function selectExpr(input: Relation, expressions: readonly unknown[]): Relation {
  return { kind: 'select', input, items: spread(expressions).map(sqlOrColumn) };
}

export function withColumn(input: Relation, name: unknown, column: unknown): Relation {
  return { kind: 'withColumns', input, columns: [newColumn([name, column])] };
}

export function withColumns(input: Relation, columns: unknown): Relation {
  return { kind: 'withColumns', input, columns: checkedEntries(columns, 'withColumns').map(newColumn) };
}

export function withMetadata(input: Relation, name: string, metadata: Metadata): Relation {
  return { kind: 'withColumns', input, columns: [{ ...alias(exactColumn(checkedName(name)), name), metadata }] };
}

/** Only on the embedded engine, which has one partition, do the increasing ids have no gaps. */
export function withPosition(input: Relation, name: string, isCluster: boolean): Relation {
  const position = call(isCluster ? 'distributed_sequence_id' : 'monotonically_increasing_id');
  return { kind: 'select', input, items: [STAR, alias(cast(position, BIGINT), checkedName(name))] };
}

export function rename(input: Relation, pairs: readonly (readonly [unknown, unknown])[]): Relation {
  return {
    kind: 'rename',
    input,
    pairs: pairs.map(([from, to]) => [checkedName(from), checkedText(to, 'A new name')]),
  };
}

export function renameAll(input: Relation, names: readonly unknown[]): Relation {
  return { kind: 'named', input, columns: spread(names).map(checkedName) };
}

export function drop(input: Relation, columns: readonly unknown[]): Relation {
  const dropped = spread(columns).map((column) => (typeof column === 'string' ? column : columnExpression(column)));
  return { kind: 'drop', input, columns: dropped };
}

export function asJson(input: Relation): Relation {
  return { kind: 'select', input, items: [alias(call('to_json', call('struct', STAR)), 'json')] };
}
