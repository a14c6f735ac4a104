import type { Cast } from '../../plan/expression.js';
import { type DataType, type DecimalType, STRING, containsType } from '../../plan/types.js';
import { decimalToNumber, formatDecimal, parseDecimal, rescale } from '../../plan/values/decimals.js';
import { formatDouble } from '../../plan/values/numbers.js';
import type { Value } from '../../plan/values/value.js';
import { standingFor } from '../resolved/describe.js';
import { type Resolved, hasRole, operation } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { explicitCast } from '../types/coercion.js';
import { resolveExpression } from './expressions.js';
import type { Scope } from './scope.js';

/** What computes a value, where only projections lie between that and `top`. */
function sourceOf(given: Resolved, top: Analyzed): Resolved {
  let [value, plan] = [given, top];
  while (value.kind === 'attribute' && (plan.kind === 'project' || plan.kind === 'aggregate')) {
    const { id } = value;
    const definitions = plan.kind === 'project' ? plan.definitions : [...plan.aggregates.values()];
    value = definitions.find(({ attribute }) => attribute.id === id)?.expression ?? value;
    if (plan.kind === 'aggregate') break;
    plan = plan.input;
  }
  return value;
}

/**
 * Spark's percentile_approx makes its decimal from a double. That keeps the double's digits, 80.0 for 80.00, until a
 * sort, a filter or a shuffle stores the row.
 */
function hasDigitsOfDouble(value: Resolved, input: Analyzed): boolean {
  if (!containsType(value.type, ({ kind }) => kind === 'decimal')) return false;
  const source = sourceOf(value, input);
  return hasRole(source, 'aggregate') && ['percentile_approx', 'approx_percentile'].includes(source.name);
}

function withDigitsOfDouble(value: Value, type: DataType): string {
  if (type.kind === 'array')
    return `[${(value as Value[]).map((element) => withDigitsOfDouble(element, type.elementType)).join(', ')}]`;
  const digits = parseDecimal(formatDouble(decimalToNumber(value as bigint, (type as DecimalType).scale)))!;
  const scale = Math.max(digits.scale, 0);
  return formatDecimal(rescale(digits, scale), scale);
}

export function resolveCast({ child, type, lenient }: Cast, scope: Scope): Resolved {
  const value = resolveExpression(child, scope);
  const cast = explicitCast(value, type, scope.context.analysis.zone, lenient);
  if (type.kind !== 'string' || !hasDigitsOfDouble(value, scope.input)) return cast;
  const print = (own: Value): string => withDigitsOfDouble(own, value.type);
  return standingFor(
    cast,
    operation('digits of double', STRING, [value], (args, emit) => emit.js(print, args, STRING)),
  );
}
