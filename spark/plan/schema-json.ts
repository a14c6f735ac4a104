import { SparkError } from './errors.js';
import { MATRIX } from './matrices.js';
import {
  type DataType,
  type Metadata,
  VECTOR,
  VECTOR_LAYOUT,
  arrayOf,
  field,
  mapOf,
  simpleString,
  structOf,
} from './types.js';

/** A type in Spark's JSON form, which Parquet footers hold. */
export type TypeJson =
  | string
  | { type: 'array'; elementType: TypeJson; containsNull: boolean }
  | { type: 'map'; keyType: TypeJson; valueType: TypeJson; valueContainsNull: boolean }
  | { type: 'struct'; fields: { name: string; type: TypeJson; nullable: boolean; metadata?: Metadata }[] }
  | { type: 'udt'; class: string; pyClass: string; sqlType: TypeJson };

const LONG_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};

/** The name of a type that has no members, as JSON and `printSchema` write it. */
export function typeName(type: DataType): string {
  return LONG_NAMES[type.kind] ?? simpleString(type);
}

function userDefined(name: string, sqlType: TypeJson): TypeJson {
  return { type: 'udt', class: `org.apache.spark.ml.linalg.${name}`, pyClass: `pyspark.ml.linalg.${name}`, sqlType };
}

export function typeToJson(type: DataType): TypeJson {
  switch (type.kind) {
    case 'array':
      return { type: 'array', elementType: typeToJson(type.elementType), containsNull: type.containsNull };
    case 'map':
      return {
        type: 'map',
        keyType: typeToJson(type.keyType),
        valueType: typeToJson(type.valueType),
        valueContainsNull: type.valueContainsNull,
      };
    case 'vector':
      return userDefined('VectorUDT', typeToJson(VECTOR_LAYOUT));
    case 'struct': {
      const json: TypeJson = {
        type: 'struct',
        fields: type.fields.map(({ name, dataType, nullable, metadata = {} }) => ({
          name,
          type: typeToJson(dataType),
          nullable,
          metadata,
        })),
      };
      return type.holds ? userDefined('MatrixUDT', json) : json;
    }
    default:
      return typeName(type);
  }
}

/** `parseName` reads a type that has no members. */
export function typeFromJson(json: TypeJson, parseName: (name: string) => DataType): DataType {
  const read = (inner: TypeJson): DataType => typeFromJson(inner, parseName);
  if (typeof json === 'string') return parseName(json);
  switch (json?.type) {
    case 'array':
      return arrayOf(read(json.elementType), json.containsNull);
    case 'map':
      return mapOf(read(json.keyType), read(json.valueType), json.valueContainsNull);
    case 'struct':
      return structOf(
        json.fields.map(({ name, type, nullable, metadata = {} }) => ({
          ...field(name, read(type), nullable),
          ...(Object.keys(metadata).length > 0 && { metadata }),
        })),
      );
    case 'udt':
      if (json.class.endsWith('.MatrixUDT')) return MATRIX;
      return json.class.endsWith('.VectorUDT') ? VECTOR : read(json.sqlType);
    default:
      throw new SparkError('INVALID_JSON_DATA_TYPE', `${JSON.stringify(json)} is not a Spark type.`);
  }
}
