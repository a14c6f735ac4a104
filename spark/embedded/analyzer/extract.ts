import { SparkError, didYouMean } from '../../plan/errors.js';
import {
  BIGINT,
  type DataType,
  type StructType,
  arrayOf,
  isIntegral,
  quoteName,
  sameName,
  sqlString,
  structOf,
} from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, operation } from '../resolved/expression.js';
import { type Sql, memberSql, raise, structSql, unlessNull, when } from '../sql/text.js';
import { implicitTarget } from '../types/accepted.js';
import { implicitCast, typeMismatch } from '../types/coercion.js';

function fieldIndex(type: StructType, name: string): number {
  const names = type.fields.map((member) => member.name);
  const matches = names.flatMap((candidate, index) => (sameName(candidate, name) ? [index] : []));
  if (matches.length === 0)
    throw new SparkError('FIELD_NOT_FOUND', `The struct has no field ${quoteName(name)}.${didYouMean(name, names)}`);
  if (matches.length > 1)
    throw new SparkError(
      'AMBIGUOUS_REFERENCE_TO_FIELDS',
      `The struct has ${matches.length} fields called ${quoteName(name)}.`,
    );
  return matches[0];
}

export function fieldAt(struct: Resolved, index: number, name?: string): Resolved {
  const member = (struct.type as StructType).fields[index];
  const fieldName = name ?? member.name;
  return operation('field', member.dataType, [struct], ([value]) => memberSql(value, index), {
    variant: String(index),
    nullable: struct.nullable || member.nullable,
    display: ([value]) => `${value}.${fieldName}`,
    fieldName,
  });
}

function fieldOfElements(array: Resolved, element: StructType, containsNull: boolean, name: string): Resolved {
  const index = fieldIndex(element, name);
  const { dataType, nullable } = element.fields[index];
  return operation(
    'fields',
    arrayOf(dataType, containsNull || nullable),
    [array],
    ([list], emit) => `list_transform(${list}, ${emit.lambda((item) => memberSql(item, index))})`,
    { variant: String(index), display: ([list]) => `${list}.${name}`, fieldName: name },
  );
}

function subscript(
  name: string,
  type: DataType,
  args: Resolved[],
  lower: (container: Sql, key: Sql) => string,
): Resolved {
  return operation(name, type, args, ([container, key]) => lower(container, key), {
    nullable: true,
    display: ([container, key]) => `${container}[${key}]`,
  });
}

/** `child[key]` or `child.key`. */
export function extractValue(child: Resolved, key: Resolved, zone: TimeZone): Resolved {
  const { type } = child;
  const name = key.kind === 'constant' && typeof key.value === 'string' ? key.value : undefined;
  if (type.kind === 'struct') {
    if (name === undefined)
      throw new SparkError(
        'INVALID_EXTRACT_FIELD_TYPE',
        `A struct's field is named by a string, not by ${describe(key)}.`,
      );
    return fieldAt(child, fieldIndex(type, name), name);
  }
  if (type.kind === 'array' && type.elementType.kind === 'struct' && name !== undefined) {
    return fieldOfElements(child, type.elementType, type.containsNull, name);
  }
  if (type.kind === 'array') {
    if (!isIntegral(key.type) && key.type.kind !== 'void')
      throw typeMismatch('UNEXPECTED_INPUT_TYPE', `An array's index is a whole number, not ${sqlString(key.type)}.`);
    return subscript('element', type.elementType, [child, implicitCast(key, BIGINT, zone)], (list, index) => {
      const message =
        'The index {} is outside an array of {} elements. Indexes start at 0, and get() gives null outside.';
      return when(
        `${index} < 0 OR ${index} >= len(${list})`,
        unlessNull([list], raise('INVALID_ARRAY_INDEX', message, index, `len(${list})`)),
        `list_extract(${list}, ${index} + 1)`,
      );
    });
  }
  if (type.kind === 'map') {
    if (!implicitTarget(key.type, type.keyType))
      throw typeMismatch(
        'UNEXPECTED_INPUT_TYPE',
        `The map's keys are ${sqlString(type.keyType)}, not ${sqlString(key.type)}.`,
      );
    return subscript(
      'lookup',
      type.valueType,
      [child, implicitCast(key, type.keyType, zone)],
      (map, item) => `map_extract_value(${map}, ${item})`,
    );
  }
  const advice = type.kind === 'vector' ? ' Use vector_to_array first.' : '';
  throw new SparkError(
    'INVALID_EXTRACT_BASE_FIELD_TYPE',
    `${describe(child)} is ${sqlString(type)}, which has no fields or elements.${advice}`,
  );
}

interface Updates {
  readonly struct: Resolved;
  readonly steps: readonly { readonly name: string; readonly value: Resolved | undefined }[];
}

/** What led to each updated struct. Spark names a chain of updates as one. */
const updatesBehind = new WeakMap<Resolved, Updates>();

function describeUpdates({ struct, steps }: Updates): string {
  const lastOfEach = new Map(steps.map((step) => [step.name.toLowerCase(), step]));
  const shown = steps.every(({ value }) => value) ? [...lastOfEach.values()] : steps;
  const texts = shown.map(({ value }) => (value ? `WithField(${describe(value)})` : 'dropfield()'));
  return `update_fields(${describe(struct)}, ${texts.join(', ')})`;
}

/** The struct with the field at `path` set to `value`, or dropped when there is none. */
export function updateField(struct: Resolved, path: readonly string[], value: Resolved | undefined): Resolved {
  const { type } = struct;
  if (type.kind !== 'struct')
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${describe(struct)} is ${sqlString(type)}, not a struct.`);
  const [name, ...deeper] = path;
  const replacement = deeper.length > 0 ? updateField(fieldAt(struct, fieldIndex(type, name)), deeper, value) : value;
  const added = replacement
    ? [{ member: { name, dataType: replacement.type, nullable: replacement.nullable }, index: -1 }]
    : [];
  const members = type.fields.flatMap((member, index) => (sameName(member.name, name) ? added : [{ member, index }]));
  if (!type.fields.some((member) => sameName(member.name, name))) members.push(...added);
  if (members.length === 0) throw typeMismatch('CANNOT_DROP_ALL_FIELDS', 'A struct must keep at least one field.');
  const earlier = updatesBehind.get(struct) ?? { struct, steps: [] };
  const updates = { ...earlier, steps: [...earlier.steps, { name, value: replacement }] };
  const updated = operation(
    'update_fields',
    structOf(members.map(({ member }) => member)),
    replacement ? [struct, replacement] : [struct],
    ([old, fresh]) =>
      unlessNull([old], structSql(members.map(({ index }) => (index < 0 ? fresh : memberSql(old, index))))),
    {
      nullable: struct.nullable,
      variant: name,
      shownAs: () => describeUpdates(updates),
    },
  );
  updatesBehind.set(updated, updates);
  return updated;
}
