import type { DataType } from '../../plan/types.js';
import { formatScientific } from '../../plan/values/decimals.js';
import { formatHex, formatValue } from '../../plan/values/format.js';
import { UTC } from '../../plan/values/time-zone.js';
import type { Value } from '../../plan/values/value.js';
import type { Resolved } from './expression.js';
import type { ResolvedOrder } from './relation.js';

/** A literal as it stands in a column's name. */
export function describeConstant(value: Value, type: DataType, zone = UTC): string {
  if (value === null) return 'NULL';
  if (type.kind === 'binary') return `X'${formatHex(value as Uint8Array)}'`;
  if (type.kind === 'array')
    return `array(${(value as Value[]).map((element) => describeConstant(element, type.elementType, zone)).join(', ')})`;
  if (type.kind === 'decimal') return formatScientific(value as bigint, type.scale);
  const text = formatValue(value, type, zone);
  const isTyped = ['date', 'timestamp', 'timestamp_ntz', 'interval'].includes(type.kind);
  return isTyped ? `${type.kind.toUpperCase()} '${text}'` : text;
}

/** The name that Spark gives a column made of this expression. */
export function describe(expression: Resolved): string {
  if (expression.shownAs) return expression.shownAs();
  switch (expression.kind) {
    case 'constant':
      return describeConstant(expression.value, expression.type);
    case 'attribute':
      return expression.boundBy === 'lambda' ? 'namedlambdavariable()' : expression.name;
    case 'lambda':
      return `lambdafunction(${[...expression.args, ...expression.variables].map(describe).join(', ')})`;
    case 'javascript':
      return `${expression.fn.name}(${expression.args.map(describe).join(', ')})`;
    case 'subquery': {
      const args = expression.args.map(describe);
      const captured = args.splice(0, expression.captures.length).join(', ');
      if (expression.form !== 'in') return `${expression.form === 'scalar' ? 'scalarsubquery' : 'exists'}(${captured})`;
      return `(${args.length > 1 ? `named_struct(${args.flatMap((arg) => [`'${arg}'`, arg]).join(', ')})` : args[0]} IN (listquery(${captured})))`;
    }
    case 'operation': {
      const args = expression.args.map(describe);
      return expression.display?.(args) ?? `${expression.name}(${args.join(', ')})`;
    }
  }
}

/** `replacement`, named as `original` is. */
export function standingFor(original: Resolved, replacement: Resolved): Resolved {
  return { ...replacement, shownAs: () => describe(original), fieldName: original.fieldName };
}

export function describeOrder({ expression, descending, nullsFirst }: ResolvedOrder): string {
  return `${describe(expression)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}
