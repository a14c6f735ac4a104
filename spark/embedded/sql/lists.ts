import { type DataType, isNested } from '../../plan/types.js';
import type { Emitter } from './emitter.js';
import { type Direction, orderKey } from './ordering.js';
import type { Sql } from './text.js';

export function transformed(list: Sql, emit: Emitter, body: (...variables: string[]) => Sql): string {
  return `list_transform(${list}, ${emit.lambda(body)})`;
}

export function filteredList(list: Sql, emit: Emitter, test: (...variables: string[]) => Sql): string {
  return `list_filter(${list}, ${emit.lambda(test)})`;
}

/** Whether a list has an element. Here a null equals a null. */
export function holds(list: Sql, element: Sql): string {
  return `(list_position(${list}, ${element}) IS NOT NULL)`;
}

/** Each element's first occurrence, in order. */
export function distinctList(list: Sql, emit: Emitter): string {
  return filteredList(list, emit, (element, position) => `list_position(${list}, ${element}) = ${position}`);
}

export function sortedList(
  list: Sql,
  elementType: DataType,
  { descending, nullsFirst }: Direction,
  emit: Emitter,
): string {
  const direction = `'${descending ? 'DESC' : 'ASC'}', 'NULLS ${nullsFirst ? 'FIRST' : 'LAST'}'`;
  if (!isNested(elementType)) return `list_sort(${list}, ${direction})`;
  return emit.bind(
    list,
    (values) =>
      `list_select(${values}, list_grade_up(${transformed(values, emit, (element) => orderKey(element, elementType, emit))}, ${direction}))`,
  );
}
