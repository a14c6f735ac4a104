import { SparkError } from '../../../plan/errors.js';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  INT,
  MAX_PRECISION,
  decimal,
  integralBits,
  isFloating,
  sqlString,
} from '../../../plan/types.js';
import { type Decimal, absolute, parseDecimal, powerOfTen } from '../../../plan/values/decimals.js';
import { fitsBits } from '../../../plan/values/numbers.js';
import type { Value } from '../../../plan/values/value.js';
import { type Resolved, constant, isFoldable, operation } from '../../resolved/expression.js';
import { BIGINT_DIGITS, dropDigitsEvenSql, dropDigitsSql, scaledSql, unscaledSql } from '../../sql/decimals.js';
import type { Operand } from '../../sql/emitter.js';
import { type FastPath, fastOr } from '../../sql/fast-path.js';
import { roundFloating } from '../../sql/rounding.js';
import { storageType } from '../../sql/storage-types.js';
import { castSql, literalSql, raise, unlessNull, when } from '../../sql/text.js';
import { NUMERIC } from '../../types/accepted.js';
import { asDecimal } from '../../types/widening.js';
import { checkedDigits } from '../decimal-arithmetic.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, optional, shownAs } from '../define.js';

type Mode = 'round' | 'bround' | 'ceil' | 'floor';

/** No double has digits further from the point than this. */
const MAX_SCALE = 400;

/** The digits of a value that is rounded to `to` places. */
export function roundDigits({ unscaled, scale }: Decimal, to: number, mode: Mode): bigint {
  if (to >= scale) return unscaled * powerOfTen(to - scale);
  const unit = powerOfTen(scale - to);
  const [whole, rest] = [unscaled / unit, unscaled % unit];
  const excess = 2n * absolute(rest) - unit;
  const goesOutward = {
    round: excess >= 0n,
    bround: excess > 0n || (excess === 0n && whole % 2n !== 0n),
    ceil: rest > 0n,
    floor: rest < 0n,
  }[mode];
  return goesOutward ? whole + (rest < 0n ? -1n : 1n) : whole;
}

function roundedType(type: DataType, scale: number): DataType {
  if (type.kind !== 'decimal') return type;
  const whole = type.precision - type.scale + 1;
  if (scale < 0) return decimal(Math.min(Math.max(whole, 1 - scale), MAX_PRECISION), 0);
  const kept = Math.min(type.scale, scale);
  return decimal(Math.min(whole + kept, MAX_PRECISION), kept);
}

function roundValue(value: number | bigint, from: DataType, to: DataType, scale: number, mode: Mode): Value {
  if (isFloating(from)) {
    if (!Number.isFinite(value)) return value;
    const rounded = Number(`${roundDigits(parseDecimal(String(value))!, scale, mode)}e${-scale}`);
    return from.kind === 'float' ? Math.fround(rounded) : rounded;
  }
  const own = from.kind === 'decimal' ? from.scale : 0;
  const digits = roundDigits({ unscaled: BigInt(value), scale: own }, Math.min(scale, own), mode);
  const result = digits * powerOfTen(Math.max(0, -scale));
  if (to.kind === 'decimal') return checkedDigits(result, to);
  if (!fitsBits(result, integralBits(to)))
    throw new SparkError('ARITHMETIC_OVERFLOW', `${value} rounds to ${result}, which overflows ${sqlString(to)}.`);
  return to.kind === 'bigint' ? result : Number(result);
}

function roundNatively(value: Operand, to: DataType, scale: number, mode: Mode): FastPath | undefined {
  const { type } = value;
  if (isFloating(type)) return roundFloating(value, scale, mode === 'bround' ? mode : 'round');
  if (scale >= (type.kind === 'decimal' ? type.scale : 0)) return { sql: castSql(value, to) };
  const quicker = roundInBigint(value, to, scale, mode);
  const wide = roundWidely(value, to, scale, mode);
  return wide ? { ...wide, quicker } : quicker;
}

/** For a whole number or a decimal of few digits. */
function roundInBigint(value: Operand, to: DataType, scale: number, mode: Mode): FastPath['quicker'] {
  const from = asDecimal(value.type);
  const dropped = from.scale - scale;
  const limit = Math.min(
    BIGINT_DIGITS - 1,
    to.kind === 'decimal' ? to.precision - 1 + from.scale - to.scale : from.precision - 2,
  );
  const digits =
    value.type.kind === 'decimal'
      ? unscaledSql(value, limit)
      : { test: `${value} BETWEEN -${powerOfTen(limit)} AND ${powerOfTen(limit)}`, sql: castSql(value, BIGINT) };
  if (!digits || dropped > limit) return undefined;
  const unit = powerOfTen(dropped);
  const kept = {
    round: dropDigitsSql(digits.sql, dropped),
    bround: dropDigitsEvenSql(digits.sql, dropped),
    ceil: `(${digits.sql} // ${unit} + CAST(${digits.sql} % ${unit} > 0 AS BIGINT))`,
    floor: `(${digits.sql} // ${unit} - CAST(${digits.sql} % ${unit} < 0 AS BIGINT))`,
  }[mode];
  return {
    test: digits.test,
    sql: to.kind === 'decimal' ? scaledSql(kept, scale, to) : castSql(`${kept} * ${unit}`, to),
  };
}

function roundWidely(value: Operand, to: DataType, scale: number, mode: Mode): FastPath | undefined {
  const { type } = value;
  if (type.kind !== 'decimal') {
    if (mode !== 'round' || scale < -18) return undefined;
    const rounded = (): string => `TRY_CAST(round(CAST(${value} AS HUGEINT), ${scale}) AS ${storageType(to)})`;
    return { test: `${rounded()} IS NOT NULL`, sql: rounded() };
  }
  if (scale < 0 || type.precision === MAX_PRECISION || mode === 'bround') return undefined;
  const nearest = (): string =>
    castSql(`round(${castSql(value, decimal(type.precision + 1, type.scale))}, ${scale})`, to);
  if (mode === 'round') return { sql: nearest() };
  const [beyond, step] = mode === 'ceil' ? ['<', 1n] : ['>', -1n];
  return {
    sql: castSql(when(`${nearest()} ${beyond} ${value}`, `${nearest()} + ${literalSql(step, to)}`, nearest()), to),
  };
}

function rounded(value: Resolved, places: Resolved, mode: Mode, site: CallSite): Resolved {
  const given = site.constant(places, 'scale') as number | null;
  const scale = Math.max(-MAX_SCALE, Math.min(MAX_SCALE, given ?? 0));
  const type = roundedType(value.type, scale);
  if (given === null) return constant(null, type);
  const exact = (input: number | bigint): Value => roundValue(input, value.type, type, scale, mode);
  return operation(
    mode,
    type,
    [value],
    ([input], emit) => fastOr(roundNatively(input, type, scale, mode), exact, [input], type, emit),
    { nullable: true, variant: `${scale}` },
  );
}

function toNearest(doc: string, mode: Mode): FunctionDefinition {
  return custom({
    doc,
    params: { col: NUMERIC, scale: optional(INT, 0) },
    resolve: ([value, scale], site) => rounded(value, scale, mode, site),
  });
}

export function decimalFor(type: DataType): DecimalType {
  if (!isFloating(type)) return asDecimal(type);
  return type.kind === 'float' ? decimal(14, 7) : decimal(30, 15);
}

function toWhole(value: Resolved, mode: 'ceil' | 'floor', site: CallSite): Resolved {
  const { type } = value;
  if (type.kind === 'decimal') {
    const result = type.scale === 0 ? type : roundedType(type, 0);
    return operation(mode, result, [value], ([x]) => castSql(`${mode}(${x})`, result), { nullable: true });
  }
  if (!isFloating(type)) return { ...site.cast(value, BIGINT), nullable: true };
  const sql = ([x]: readonly Operand[]): string => {
    const overflow = raise('ARITHMETIC_OVERFLOW', `The ${mode} of {} overflows BIGINT.`, x);
    const fits = `${x} >= -${2 ** 63}e0 AND ${x} < ${2 ** 63}e0`;
    return when(fits, castSql(`${mode}(${x})`, BIGINT), `isnan(${x})`, '0', unlessNull([x], overflow));
  };
  return operation(mode, BIGINT, [value], sql, { nullable: true });
}

function directed(doc: string, mode: 'ceil' | 'floor', aliases?: string[]): FunctionDefinition {
  return custom({
    doc,
    aliases,
    params: { col: NUMERIC, scale: optional(INT) },
    display: (args, name) => shownAs(args.length === 1 && name === mode ? name.toUpperCase() : name)(args),
    resolve([value, scale], site) {
      if (!scale) return toWhole(value, mode, site);
      if (!isFoldable(scale) || site.constant(scale, 'scale') === null)
        throw new SparkError('NON_FOLDABLE_ARGUMENT', `The scale of ${site.name} must be a constant whole number.`);
      return rounded(site.cast(value, decimalFor(value.type)), scale, mode, site);
    },
  });
}

export const roundingFunctions: FunctionTable = {
  round: toNearest('The value rounded to `scale` places. A half goes away from zero.', 'round'),
  bround: toNearest('The value rounded to `scale` places. A half goes to the even digit.', 'bround'),
  ceil: directed('The value rounded up, to a whole number or to `scale` places.', 'ceil', ['ceiling']),
  floor: directed('The value rounded down, to a whole number or to `scale` places.', 'floor'),
};
