import { illegalArgument } from '../../plan/errors.js';
import type { Call, Expression } from '../../plan/expression.js';
import { isPlainObject, namedArguments } from '../arguments.js';
import { Column, columnExpression, columnNamed, valueExpression } from '../column.js';
import type { ColumnOrName } from '../row-types.js';

/** How `F` reads an argument. In a `column` a string is a name, and in a `value` it is text. */
export type ArgumentKind = 'column' | 'value' | 'lambda';

/** A parameter, as the build copies it from the function's table entry. */
export interface ParameterShape {
  readonly name: string;
  readonly kind: ArgumentKind;
  readonly rest?: boolean;
  readonly optional?: boolean;
}

let lambdaCount = 0;

/** Calls the user's function once, with a column for each of its variables. */
function toLambda(fn: unknown): Expression {
  if (typeof fn !== 'function' || fn.length === 0)
    throw illegalArgument('Expected a function of columns, such as (x) => x.plus(1).');
  const parameters = Array.from({ length: fn.length }, (_, index) => `${'xyz'[index] ?? 'v'}_${lambdaCount++}`);
  const body: unknown = (fn as (...variables: Column[]) => unknown)(
    ...parameters.map((name) => new Column(columnNamed(name))),
  );
  return { kind: 'lambda', parameters, body: valueExpression(body) };
}

export function toArgument(kind: ArgumentKind, value: unknown): Expression {
  if (kind === 'lambda') return toLambda(value);
  return kind === 'column' && typeof value === 'string' ? columnNamed(value) : valueExpression(value);
}

/** The column of a call to a built-in function. Its arguments come in order, or by name in a trailing object. */
export function callBuiltIn(name: string, parameters: readonly ParameterShape[], given: readonly unknown[]): Column {
  const last = parameters.at(-1);
  const takesOptions = !last?.rest && isPlainObject(given.at(-1));
  const options: Record<string, unknown> = takesOptions
    ? namedArguments<Record<string, unknown>>(
        name,
        parameters.map((parameter) => parameter.name),
        given.slice(-1),
      )
    : {};
  let positional = takesOptions ? given.slice(0, -1) : [...given];
  // As None does in PySpark, a null leaves an optional parameter at its default.
  const isOmitted = (value: unknown, index: number): boolean =>
    value === undefined || (value === null && parameters[index]?.optional === true);
  while (positional.length > 0 && isOmitted(positional.at(-1), positional.length - 1)) positional.pop();
  const gap = positional.findIndex((value, index) => isOmitted(value, index) && parameters[index]?.optional);
  if (gap >= 0 && !last?.rest && positional.length <= parameters.length) {
    positional.splice(gap).forEach((value, offset) => {
      if (!isOmitted(value, gap + offset)) options[parameters[gap + offset].name] = value;
    });
  }
  // PySpark takes a list in place of a run of columns.
  if (
    last?.rest &&
    Array.isArray(positional.at(-1)) &&
    positional.length <= parameters.length &&
    last.kind === 'column'
  )
    positional = [...positional.slice(0, -1), ...(positional.at(-1) as unknown[])];
  const args = positional.map((value, index) => toArgument((parameters[index] ?? last)?.kind ?? 'column', value));
  for (const { name: key, kind } of parameters) {
    if (key in options) args.push({ kind: 'namedArgument', name: key, value: toArgument(kind, options[key]) });
  }
  return new Column({ kind: 'call', name, args });
}

/** A call on a column, with plain values after it. Those at the end that were not given are left out. */
export function callOn(
  name: string,
  column: ColumnOrName,
  values: readonly unknown[],
  clauses: Partial<Call> = {},
): Column {
  const given = values.slice(0, values.findLastIndex((value) => value !== undefined) + 1);
  return new Column({
    kind: 'call',
    name,
    args: [columnExpression(column), ...given.map(valueExpression)],
    ...clauses,
  });
}
