import { BIGINT, DOUBLE, INT, isAnsiInterval } from '../../../plan/types.js';
import { constant, operation } from '../../resolved/expression.js';
import type { Operand } from '../../sql/emitter.js';
import { type Sql, castSql, literalSql, when } from '../../sql/text.js';
import { DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type FunctionDefinition, type FunctionTable, custom, optional, scalar, shownAs } from '../define.js';
import { hybrid } from '../hybrid.js';

const NAN = literalSql(NaN, DOUBLE);

/** Spark writes most of these names in capitals, but not their synonyms. */
function inCapitals(args: readonly string[], name: string): string {
  return shownAs(['ln', 'pow', 'sign'].includes(name) ? name : name.toUpperCase())(args);
}

function unary(doc: string, sql: (x: Operand) => string): FunctionDefinition {
  return scalar({
    doc,
    params: { col: DOUBLE },
    returns: DOUBLE,
    nullable: true,
    display: inCapitals,
    sql: ([x]) => sql(x),
  });
}

function binary(doc: string, sql: (x: Operand, y: Operand) => string, aliases?: string[]): FunctionDefinition {
  const params = { col1: DOUBLE, col2: DOUBLE };
  return scalar({ doc, aliases, params, returns: DOUBLE, display: inCapitals, sql: ([x, y]) => sql(x, y) });
}

/** DuckDB fails outside a function's domain, where the JVM gives NaN. */
function periodic(name: string, x: Sql): string {
  return when(`isinf(${x})`, NAN, `${name}(${x})`);
}

function logarithm(name: string, x: Sql): string {
  return when(`${x} > 0`, `${name}(${x})`);
}

/** Kahan's way round the digits that `1 + x` loses. */
function log1p(x: Sql): string {
  return when(`1 + ${x} = 1 OR ${x} = 'inf'::DOUBLE`, x, `${x} > -1`, `ln(1 + ${x}) * (${x} / ((1 + ${x}) - 1))`);
}

function expm1(x: Sql): string {
  return when(`abs(${x}) > 0.5`, `exp(${x}) - 1`, `exp(${x}) = 1`, x, `(exp(${x}) - 1) * ${x} / ln(exp(${x}))`);
}

function widthBucket([value, from, to, count]: readonly Operand[]): string {
  const isValid = `${count} > 0 AND ${count} < ${2n ** 63n - 1n} AND NOT isnan(${value}) AND ${from} <> ${to} AND isfinite(${from}) AND isfinite(${to})`;
  const bucket = when(
    when(`${from} < ${to}`, `${value} < ${from}`, `${value} > ${from}`),
    '0',
    when(`${from} < ${to}`, `${value} >= ${to}`, `${value} <= ${to}`),
    `${count} + 1`,
    `${castSql(`trunc(${count} * (${value} - ${from}) / (${to} - ${from}))`, BIGINT)} + 1`,
  );
  return when(isValid, bucket);
}

function constantOf(doc: string, value: number): FunctionDefinition {
  return custom({ doc, params: {}, display: inCapitals, resolve: () => constant(value, DOUBLE) });
}

const FACTORIALS = Array.from({ length: 21 }).reduce<bigint[]>(
  (list, _, n) => [...list, n === 0 ? 1n : list[n - 1] * BigInt(n)],
  [],
);
const MEASURE = [DOUBLE, YEAR_MONTH_INTERVAL, DAY_TIME_INTERVAL];

export const elementaryFunctions: FunctionTable = {
  e: constantOf("Euler's number.", Math.E),
  pi: constantOf('The number π.', Math.PI),
  sqrt: unary('The square root.', (x) => when(`${x} < 0`, NAN, `sqrt(${x})`)),
  cbrt: unary('The cube root.', (x) => {
    // The C library's root of a perfect cube can be off in the last digit.
    const whole = (): string => `round(cbrt(${x}))`;
    return when(`${whole()} * ${whole()} * ${whole()} = ${x}`, whole(), `cbrt(${x})`);
  }),
  exp: unary('e to the power of the value.', (x) => `exp(${x})`),
  expm1: unary('exp(value) - 1, precise near zero.', expm1),
  ln: unary('The natural logarithm, or null unless the value is positive.', (x) => logarithm('ln', x)),
  log10: unary('The logarithm to base 10, or null unless the value is positive.', (x) => logarithm('log10', x)),
  log2: unary(
    'The logarithm to base 2, or null unless the value is positive.',
    (x) => `(${logarithm('ln', x)} / ln(2))`,
  ),
  log1p: unary('ln(1 + value), precise near zero.', log1p),
  log: scalar({
    doc: 'With one argument, its natural logarithm. With two, the logarithm of the second to the base of the first.',
    params: { arg1: DOUBLE, arg2: optional(DOUBLE) },
    returns: DOUBLE,
    nullable: true,
    display: (args) => `LOG(${args.length === 1 ? 'E(), ' : ''}${args.join(', ')})`,
    sql: ([base, x]) => (x ? `(${logarithm('ln', x)} / ${logarithm('ln', base)})` : logarithm('ln', base)),
  }),
  pow: binary(
    'The first value to the power of the second.',
    (x, y) =>
      Number.isFinite(y.constant)
        ? `pow(${x}, ${y})`
        : when(`abs(${x}) = 1 AND NOT isfinite(${y})`, NAN, `pow(${x}, ${y})`),
    ['power'],
  ),
  hypot: hybrid({
    doc: 'sqrt(a² + b²), without overflow on the way.',
    params: { col1: DOUBLE, col2: DOUBLE },
    returns: DOUBLE,
    display: inCapitals,
    native: ([x, y]) => ({
      test: `abs(${x}) + abs(${y}) BETWEEN 1e-150 AND 1e150`,
      sql: `sqrt(${x} * ${x} + ${y} * ${y})`,
    }),
    js: Math.hypot,
  }),
  sin: unary('The sine of an angle in radians.', (x) => periodic('sin', x)),
  cos: unary('The cosine of an angle in radians.', (x) => periodic('cos', x)),
  tan: unary('The tangent of an angle in radians.', (x) => periodic('tan', x)),
  cot: unary('The cotangent of an angle in radians.', (x) => `(1 / ${periodic('tan', x)})`),
  sec: unary('The secant of an angle in radians.', (x) => `(1 / ${periodic('cos', x)})`),
  csc: unary('The cosecant of an angle in radians.', (x) => `(1 / ${periodic('sin', x)})`),
  asin: unary('The inverse sine, in radians.', (x) => when(`abs(${x}) > 1`, NAN, `asin(${x})`)),
  acos: unary('The inverse cosine, in radians.', (x) => when(`abs(${x}) > 1`, NAN, `acos(${x})`)),
  atan: unary('The inverse tangent, in radians.', (x) => `atan(${x})`),
  atan2: binary('The angle of the point (x, y), given y first.', (y, x) => `atan2(${y} + 0e0, ${x} + 0e0)`),
  sinh: unary('The hyperbolic sine.', (x) => `sinh(${x})`),
  cosh: unary('The hyperbolic cosine.', (x) => `cosh(${x})`),
  tanh: unary('The hyperbolic tangent.', (x) => `tanh(${x})`),
  asinh: unary('The inverse hyperbolic sine.', (x) => `asinh(${x})`),
  acosh: unary('The inverse hyperbolic cosine.', (x) => `acosh(${x})`),
  atanh: unary('The inverse hyperbolic tangent.', (x) =>
    when(`abs(${x}) > 1`, NAN, `abs(${x}) = 1`, `${x} * 'inf'::DOUBLE`, `atanh(${x})`),
  ),
  degrees: unary('Radians in degrees.', (x) => `(${x} * ${literalSql(180 / Math.PI, DOUBLE)})`),
  radians: unary('Degrees in radians.', (x) => `(${x} * ${literalSql(Math.PI / 180, DOUBLE)})`),
  rint: {
    ...unary('The nearest whole number, as a double. A half goes to the even one.', (x) =>
      when(`abs(${x} - trunc(${x})) = 0.5`, `round(${x} / 2) * 2`, `round(${x})`),
    ),
    display: shownAs('rint'),
  },
  signum: scalar({
    doc: '-1.0, 0.0 or 1.0, by the sign of the value.',
    aliases: ['sign'],
    params: { col: MEASURE },
    returns: DOUBLE,
    nullable: true,
    display: inCapitals,
    sql: ([x]) => castSql(when(`${x} = 0 OR isnan(${castSql(x, DOUBLE)})`, x, `sign(${x})`), DOUBLE),
  }),
  factorial: scalar({
    doc: 'The factorial of a number from 0 to 20, and null for any other.',
    params: { col: INT },
    returns: BIGINT,
    nullable: true,
    sql: ([n]) => when(`${n} BETWEEN 0 AND 20`, `list_extract([${FACTORIALS.join(', ')}], ${n} + 1)`),
  }),
  width_bucket: custom({
    doc: 'Which of some equal buckets from `min` to `max` a value is in, from 1. Below them is 0.',
    params: { v: MEASURE, min: MEASURE, max: MEASURE, numBucket: BIGINT },
    resolve(args) {
      if (args.slice(1, 3).some(({ type }) => type.kind !== args[0].type.kind))
        throw typeMismatch('DATA_DIFF_TYPES', 'The value and the bounds of width_bucket must share a type.');
      const numbers = args.map((arg) =>
        isAnsiInterval(arg.type) ? operation('amount', DOUBLE, [arg], ([amount]) => castSql(amount, DOUBLE)) : arg,
      );
      return operation('width_bucket', BIGINT, numbers, widthBucket, { nullable: true });
    },
  }),
};
