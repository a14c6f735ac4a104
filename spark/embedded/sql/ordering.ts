import { type DataType, isNested } from '../../plan/types.js';
import type { Emitter } from './emitter.js';
import { type Sql, memberSql, structSql, unlessNull } from './text.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A value that DuckDB orders as Spark orders `sql`. Inside arrays and structs Spark puts nulls first, DuckDB last. */
export function orderKey(sql: Sql, type: DataType, emit: Emitter): string {
  if (!isNested(type)) return `${sql}`;
  const part = (value: Sql, partType: DataType): string =>
    structSql([`${value} IS NOT NULL`, orderKey(value, partType, emit)]);
  if (type.kind === 'array')
    return `list_transform(${sql}, ${emit.lambda((element) => part(element, type.elementType))})`;
  if (type.kind !== 'struct') return `${sql}`;
  return unlessNull([sql], structSql(type.fields.map(({ dataType }, index) => part(memberSql(sql, index), dataType))));
}

/** One term of an ORDER BY. */
export function orderTerm(sql: Sql, type: DataType, { descending, nullsFirst }: Direction, emit: Emitter): string {
  return `${orderKey(sql, type, emit)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}
