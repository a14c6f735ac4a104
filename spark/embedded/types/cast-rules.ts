import {
  type DataType,
  childTypes,
  integralBits,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
} from '../../plan/types.js';
import { asDecimal } from './widening.js';

type Rule = (from: DataType, to: DataType) => boolean;

function memberwise(from: DataType, to: DataType, rule: Rule): boolean {
  const [sources, targets] = [childTypes(from), childTypes(to)];
  return (
    from.kind === to.kind &&
    sources.length === targets.length &&
    sources.every((source, index) => rule(source, targets[index]))
  );
}

function isExactNumber(type: DataType): boolean {
  return isNumeric(type) && !isFloating(type);
}

/** Whether ANSI mode allows an explicit cast. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === 'void' || to.kind === 'string') return true;
  if (isNested(from) || isNested(to)) return memberwise(from, to, canCast);
  if (from.kind === 'string') return to.kind !== 'void';
  if (from.kind === to.kind || (isDatetime(from) && isDatetime(to))) return true;
  const pairs = (one: (type: DataType) => boolean, other: (type: DataType) => boolean): boolean =>
    (one(from) && other(to)) || (other(from) && one(to));
  return (
    pairs(isNumeric, (type) => isNumeric(type) || type.kind === 'boolean' || type.kind === 'timestamp') ||
    pairs(isExactNumber, isAnsiInterval)
  );
}

/** Whether a value may be put in a column or a parameter of another type without an explicit cast. */
export function canAssign(from: DataType, to: DataType): boolean {
  if (from.kind === 'void') return true;
  if (isNested(from) || isNested(to)) return memberwise(from, to, canAssign);
  return (
    from.kind === to.kind ||
    to.kind === 'string' ||
    (isNumeric(from) && isNumeric(to)) ||
    (isDatetime(from) && isDatetime(to))
  );
}

/** Whether every value of one numeric type fits another. */
export function alwaysFits(from: DataType, to: DataType): boolean {
  if (!isNumeric(from) || !isNumeric(to)) return false;
  if (isFloating(to)) return from.kind !== 'double' || to.kind === 'double';
  if (isFloating(from)) return false;
  if (isIntegral(to)) return isIntegral(from) && integralBits(from) <= integralBits(to);
  const [source, target] = [asDecimal(from), asDecimal(to)];
  return target.scale >= source.scale && target.precision - target.scale >= source.precision - source.scale;
}

/** Whether Spark marks the result of a cast nullable although its input is not. */
export function castForcesNull(from: DataType, to: DataType): boolean {
  if (to.kind === 'string' || (from.kind === to.kind && to.kind !== 'decimal')) return false;
  if (from.kind === 'string') return to.kind !== 'binary';
  if (to.kind === 'decimal') return from.kind !== 'boolean' && !alwaysFits(from, to);
  if (to.kind === 'timestamp') return isFloating(from);
  if (to.kind === 'date') return from.kind !== 'timestamp';
  return (
    isIntegral(to) &&
    (isFloating(from) || from.kind === 'decimal' || (from.kind === 'timestamp' && to.kind !== 'bigint'))
  );
}
