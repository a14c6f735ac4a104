import { FileOptions } from '../../plan/files.js';
import { call, literal } from '../../plan/expression.js';
import { typeToJson } from '../../plan/schema-json.js';
import { type DataType, STRING } from '../../plan/types.js';
import { Column, type ColumnOrValue, valueExpression } from '../column.js';
import { toArgument } from './calls.js';

/** The options of Spark's JSON or CSV source, such as `{ dateFormat: 'dd/MM/yyyy' }`. */
type Options = Readonly<Record<string, string | number | boolean | null | undefined>>;
type Schema = string | DataType | Column;

function withOptions(name: string, value: ColumnOrValue, schema: Schema | undefined, options?: Options | null): Column {
  const args = [toArgument(name.startsWith('schema_of') ? 'value' : 'column', value)];
  const isType = typeof schema === 'object' && schema !== null && !(schema instanceof Column);
  if (name.startsWith('from')) args.push(valueExpression(isType ? JSON.stringify(typeToJson(schema)) : schema));
  const texts = new FileOptions()
    .with(options ?? {})
    .entries()
    .flat();
  if (texts.length > 0) args.push(call('map', ...texts.map((text) => literal(text, STRING))));
  return new Column(call(name, ...args));
}

/** A JSON text as a struct, an array or a map of a schema. What does not fit becomes null. */
export function from_json(col: ColumnOrValue, schema: Schema, options?: Options | null): Column {
  return withOptions('from_json', col, schema, options);
}

/** A struct, an array or a map as JSON text. */
export function to_json(col: ColumnOrValue, options?: Options | null): Column {
  return withOptions('to_json', col, undefined, options);
}

/** The type of a constant JSON text, in DDL. */
export function schema_of_json(json: string | Column, options?: Options | null): Column {
  return withOptions('schema_of_json', json, undefined, options);
}

/** One record of CSV as a struct of a schema. What does not fit becomes null. */
export function from_csv(col: ColumnOrValue, schema: Schema, options?: Options | null): Column {
  return withOptions('from_csv', col, schema, options);
}

/** A struct as one record of CSV. */
export function to_csv(col: ColumnOrValue, options?: Options | null): Column {
  return withOptions('to_csv', col, undefined, options);
}

/** The type of one constant record of CSV, in DDL. */
export function schema_of_csv(csv: string | Column, options?: Options | null): Column {
  return withOptions('schema_of_csv', csv, undefined, options);
}

/** One row with the named fields of a JSON object, as text. */
export function json_tuple(col: ColumnOrValue, ...fields: string[]): Column {
  return new Column(call('json_tuple', toArgument('column', col), ...fields.map(valueExpression)));
}
