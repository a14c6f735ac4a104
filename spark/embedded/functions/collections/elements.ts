import {
  type ArrayType,
  type DataType,
  type MapType,
  arrayOf,
  isOrderable,
  sameType,
  sqlString,
} from '../../../plan/types.js';
import type { Resolved } from '../../resolved/expression.js';
import { typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import type { CallSite } from '../define.js';

export function arrayTypeOf({ type }: { readonly type: DataType }): ArrayType {
  return type as ArrayType;
}

export function mapTypeOf({ type }: { readonly type: DataType }): MapType {
  return type as MapType;
}

export function orderedElements(array: Resolved, site: CallSite): DataType {
  const { elementType } = arrayTypeOf(array);
  if (!isOrderable(elementType))
    throw typeMismatch(
      'INVALID_ORDERING_TYPE',
      `${site.name} cannot compare elements of the type ${sqlString(elementType)}.`,
    );
  return elementType;
}

/** Casts an array and a value, or another array, so that the elements are of one type. Text does not become a number here. */
export function withCommonElements(
  array: Resolved,
  other: Resolved,
  site: CallSite,
  otherIsArray = false,
): [Resolved, Resolved] {
  const own = arrayTypeOf(array);
  const type = widerType(own.elementType, otherIsArray ? arrayTypeOf(other).elementType : other.type, false);
  // Spark does not widen the decimals of two arrays.
  const sides = otherIsArray
    ? [own, arrayTypeOf(other)].map(({ elementType }) => elementType).filter(({ kind }) => kind !== 'void')
    : [];
  const isMixed = sides.some(({ kind }) => kind === 'decimal') && !sides.every((side) => sameType(side, sides[0]));
  if (!type || isMixed) {
    throw typeMismatch(
      otherIsArray ? 'BINARY_ARRAY_DIFF_TYPES' : 'ARRAY_FUNCTION_DIFF_TYPES',
      `${site.name} cannot combine ${sqlString(own)} with ${sqlString(other.type)}. Cast one of them.`,
    );
  }
  return [
    site.cast(array, arrayOf(type, own.containsNull)),
    site.cast(other, otherIsArray ? arrayOf(type, arrayTypeOf(other).containsNull) : type),
  ];
}
