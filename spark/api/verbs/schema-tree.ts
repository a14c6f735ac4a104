import { typeName } from '../../plan/schema-json.js';
import { type DataType, type StructType, isNested } from '../../plan/types.js';

/** Each member of a type, with what its line says of nulls. */
function membersOf(type: DataType): [name: string, type: DataType, note: string][] {
  if (type.kind === 'struct')
    return type.fields.map(({ name, dataType, nullable }) => [name, dataType, ` (nullable = ${nullable})`]);
  if (type.kind === 'array') return [['element', type.elementType, ` (containsNull = ${type.containsNull})`]];
  return type.kind === 'map'
    ? [
        ['key', type.keyType, ''],
        ['value', type.valueType, ` (valueContainsNull = ${type.valueContainsNull})`],
      ]
    : [];
}

function branches(type: DataType, prefix: string, levels: number): string[] {
  if (levels === 0) return [];
  return membersOf(type).flatMap(([name, member, note]) => [
    `${prefix}-- ${name}: ${isNested(member) ? member.kind : typeName(member)}${note}`,
    ...branches(member, `${prefix}    |`, levels - 1),
  ]);
}

/** The text of `printSchema`. */
export function schemaTree(schema: StructType, levels = 0): string {
  return ['root', ...branches(schema, ' |', levels > 0 ? levels : Infinity), ''].join('\n');
}
