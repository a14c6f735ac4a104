import {
  BIGINT,
  DOUBLE,
  type DataType,
  type DecimalType,
  MAX_PRECISION,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  arrayOf,
  decimal,
  integralBits,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isNested,
  isNumeric,
  mapOf,
  sameName,
  structOf,
} from '../../plan/types.js';
import { intervalSpanning } from '../../plan/values/intervals.js';

const INTEGRAL_DIGITS: Readonly<Record<number, number>> = { 8: 3, 16: 5, 32: 10, 64: 20 };

/** The decimal type that holds every value of an integral or decimal type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : decimal(INTEGRAL_DIGITS[integralBits(type)], 0);
}

/** Past 38 digits the fraction gives way, so that the whole part still fits. */
function widerDecimal(left: DecimalType, right: DecimalType): DecimalType {
  const whole = Math.max(left.precision - left.scale, right.precision - right.scale);
  const scale = Math.max(0, Math.min(Math.max(left.scale, right.scale), MAX_PRECISION - whole));
  return decimal(Math.min(whole + scale, MAX_PRECISION), scale);
}

function widerNumber(left: DataType, right: DataType): DataType {
  if (isFloating(left) || isFloating(right)) return left.kind === right.kind ? left : DOUBLE;
  if (isIntegral(left) && isIntegral(right)) return integralBits(left) >= integralBits(right) ? left : right;
  return widerDecimal(asDecimal(left), asDecimal(right));
}

/** What text becomes when it meets a value of another type. */
function typeForText(other: DataType): DataType | undefined {
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isNested(other) || isInterval(other) ? undefined : other;
}

function widerNested(left: DataType, right: DataType, promoteText: boolean): DataType | undefined {
  // A cast from text may give null, as far as Spark's types are concerned.
  const wider = (one: DataType, other: DataType): { type: DataType; forcesNull: boolean } | undefined => {
    const type = widerType(one, other, promoteText);
    return type && { type, forcesNull: type.kind !== 'string' && [one.kind, other.kind].includes('string') };
  };
  if (left.kind === 'array' && right.kind === 'array') {
    const element = wider(left.elementType, right.elementType);
    return element && arrayOf(element.type, left.containsNull || right.containsNull || element.forcesNull);
  }
  if (left.kind === 'map' && right.kind === 'map') {
    const [key, value] = [wider(left.keyType, right.keyType), wider(left.valueType, right.valueType)];
    if (!key || key.forcesNull || !value) return undefined;
    return mapOf(key.type, value.type, left.valueContainsNull || right.valueContainsNull || value.forcesNull);
  }
  if (left.kind !== 'struct' || right.kind !== 'struct' || left.fields.length !== right.fields.length) return undefined;
  const fields = left.fields.flatMap(({ name, dataType, nullable }, index) => {
    const other = right.fields[index];
    const member = sameName(name, other.name) ? wider(dataType, other.dataType) : undefined;
    return member ? [{ name, dataType: member.type, nullable: nullable || other.nullable || member.forcesNull }] : [];
  });
  return fields.length === left.fields.length ? structOf(fields) : undefined;
}

/** The type that two types meet in, by Spark's ANSI rules, or undefined. */
export function widerType(left: DataType, right: DataType, promoteText = true): DataType | undefined {
  if (left === right || right.kind === 'void') return left;
  if (left.kind === 'void') return right;
  if (isNumeric(left) && isNumeric(right)) return widerNumber(left, right);
  if (isAnsiInterval(left) && isAnsiInterval(right))
    return intervalSpanning([left.start, left.end, right.start, right.end]);
  if (['array', 'map', 'struct'].includes(left.kind)) return widerNested(left, right, promoteText);
  if (left.kind === right.kind) return left;
  if (isDatetime(left) && isDatetime(right))
    return [left.kind, right.kind].includes('timestamp') ? TIMESTAMP : TIMESTAMP_NTZ;
  if (!promoteText) return undefined;
  return left.kind === 'string' ? typeForText(right) : right.kind === 'string' ? typeForText(left) : undefined;
}

export function commonType(types: readonly DataType[], promoteText = true): DataType | undefined {
  let common: DataType | undefined = types[0];
  for (let index = 1; common && index < types.length; index++) common = widerType(common, types[index], promoteText);
  return common;
}

/** Equal but for the names of struct fields, which comparisons ignore. */
export function withFieldNamesOf(model: DataType, type: DataType): DataType {
  if (model.kind === 'array' && type.kind === 'array')
    return { ...type, elementType: withFieldNamesOf(model.elementType, type.elementType) };
  if (model.kind !== 'struct' || type.kind !== 'struct' || model.fields.length !== type.fields.length) return type;
  return structOf(
    type.fields.map((member, index) => ({
      ...member,
      name: model.fields[index].name,
      dataType: withFieldNamesOf(model.fields[index].dataType, member.dataType),
    })),
  );
}
