import type { JavaScriptFunction } from '../../plan/expression.js';
import { Column, columnExpression } from '../column.js';
import type { ColumnOrName } from '../row-types.js';

const definitions = new WeakMap<object, JavaScriptFunction>();

export function toColumnFunction(fn: JavaScriptFunction): (...columns: ColumnOrName[]) => Column {
  const apply = (...columns: ColumnOrName[]): Column =>
    new Column({ kind: 'javascript', fn, args: columns.map(columnExpression) });
  definitions.set(apply, fn);
  return apply;
}

/** What `toColumnFunction` was given, if it made this function. */
export function definitionOf(candidate: object): JavaScriptFunction | undefined {
  return definitions.get(candidate);
}
