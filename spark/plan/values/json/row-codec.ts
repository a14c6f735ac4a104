import { SparkError } from '../../errors.js';
import { type Expression, alias, call, cast, literal } from '../../expression.js';
import { FileOptions } from '../../files.js';
import { typeToJson } from '../../schema-json.js';
import {
  type DataType,
  STRING,
  type StructType,
  allNullable,
  containsType,
  field,
  simpleString,
  structOf,
} from '../../types.js';
import { UTC } from '../time-zone.js';
import type { Value } from '../value.js';
import { jsonReader } from './reader.js';
import { jsonDialect, parseJson } from './syntax.js';
import { jsonWriter } from './writer.js';

// Rows pass between Spark and a script on an executor as JSON. These options keep every value whole.
const OPTIONS = {
  ignoreNullFields: 'false',
  mode: 'FAILFAST',
  timeZone: 'UTC',
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};

function optionsArgument(): Expression {
  return call(
    'map',
    ...Object.entries(OPTIONS)
      .flat()
      .map((text) => literal(text, STRING)),
  );
}

function isUnfit(type: DataType): boolean {
  return type.kind === 'interval' || (type.kind === 'map' && type.keyType.kind !== 'string');
}

/** Columns go by position, since their names may repeat. */
function positional({ fields }: StructType): StructType {
  const unfit = fields.find(({ dataType }) => containsType(dataType, isUnfit));
  if (unfit)
    throw new SparkError(
      'UNSUPPORTED_FEATURE',
      `On a cluster, ${unfit.name}, which is ${simpleString(unfit.dataType)}, cannot pass through JavaScript. Drop it or convert it first.`,
    );
  return structOf(fields.map(({ dataType }, index) => field(`c${index}`, allNullable(dataType))));
}

/** The text of a row whose columns are `items`. */
export function packRow(items: readonly Expression[], schema: StructType): Expression {
  if (schema.fields.length === 0) return literal('{}', STRING);
  return call('to_json', cast(call('struct', ...items), positional(schema)), optionsArgument());
}

/** The struct that a row's text holds. */
export function parseRow(text: Expression, schema: StructType): Expression {
  return call('from_json', text, literal(JSON.stringify(typeToJson(positional(schema))), STRING), optionsArgument());
}

/** The columns of a struct that `parseRow` made. */
export function rowColumns(row: Expression, { fields }: StructType): Expression[] {
  return fields.map(({ name, metadata }, index) => ({
    ...alias({ kind: 'extract', child: row, key: literal(`c${index}`, STRING) }, name),
    metadata,
  }));
}

export function rowDecoder(schema: StructType): (text: string) => Value[] {
  const options = new FileOptions(Object.entries(OPTIONS));
  const [read, dialect] = [jsonReader(positional(schema), options, UTC), jsonDialect(options)];
  return (text) => {
    const damage = { found: false };
    const values = read(parseJson(text, dialect)!, damage) as Value[];
    if (damage.found)
      throw new SparkError(
        'UNSUPPORTED_FEATURE',
        `A value cannot pass to JavaScript, in the row ${text.slice(0, 200)}`,
      );
    return values;
  };
}

export function rowEncoder(schema: StructType): (values: Value[]) => string {
  const write = jsonWriter(positional(schema), new FileOptions(Object.entries(OPTIONS)), UTC);
  return (values) => write(values);
}
