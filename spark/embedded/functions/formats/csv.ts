import { SparkError } from '../../../plan/errors.js';
import { STRING, type StructType, VOID, field, sqlString, structOf } from '../../../plan/types.js';
import { csvFieldReader, csvFieldWriter } from '../../../plan/values/csv/fields.js';
import { csvTypeInference } from '../../../plan/values/csv/inference.js';
import { csvDialect, csvRecordWriter, splitCsvRecord } from '../../../plan/values/csv/syntax.js';
import type { Value } from '../../../plan/values/value.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { csvRecordSql } from '../../sql/csv-text.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { fastOr } from '../../sql/fast-path.js';
import { memberSql, unlessNull } from '../../sql/text.js';
import { ANY, ANY_STRUCT, exactly } from '../../types/accepted.js';
import { bytewiseSql } from '../bytewise.js';
import { type CallSite, type FunctionTable, custom, firstArgumentOnly, optional } from '../define.js';
import { givenSchema, optionsOf, sampleOf } from './options.js';
import { ordinaryRecord } from './ordinary-csv.js';
import { recovery } from './recovery.js';

function fromCsv([text, schema, map]: Resolved[], site: CallSite): Resolved {
  const type = givenSchema(schema, site);
  if (type.kind !== 'struct')
    throw new SparkError('INVALID_SCHEMA.NON_STRUCT_TYPE', `from_csv reads a struct, not ${sqlString(type)}.`);
  const options = optionsOf(map, site);
  const { readType, finish } = recovery(type, options, site);
  const dialect = csvDialect(options, 'read');
  const readers = (readType as StructType).fields.map(({ dataType }) => csvFieldReader(dataType, options, site.zone));
  const convert = (line: string): Value => {
    const fields = splitCsvRecord(line, dialect);
    const values = readers.map((read, index) => read(fields[index] ?? null));
    const isMalformed = line !== '' && (fields.length !== readers.length || values.includes(undefined));
    return finish(
      line,
      values.map((value) => value ?? null),
      isMalformed,
    );
  };
  const types = type.fields.map(({ dataType }) => dataType);
  const isPlain = !map && types.length > 0 && types.length === readers.length;
  const lower = ([line]: readonly Operand[], emit: Emitter): string =>
    isPlain ? bytewiseSql(line, type, ordinaryRecord(types, readers), convert, emit) : emit.js(convert, [line], type);
  return operation('from_csv', type, [text], lower, {
    variant: JSON.stringify(options.entries()),
  });
}

function toCsv([struct, map]: Resolved[], site: CallSite): Resolved {
  const options = optionsOf(map, site);
  const writers = (struct.type as StructType).fields.map(({ dataType }) =>
    csvFieldWriter(dataType, options, site.zone),
  );
  const join = csvRecordWriter(options);
  const convert = (values: Value[]): Value => join(writers.map((write, index) => write(values[index]))) || null;
  const { fields } = struct.type as StructType;
  const native = (value: Operand, emit: Emitter): string =>
    emit.bind(value, (name) => {
      const members = fields.map(({ dataType }, index) => operand(memberSql(name, index), dataType));
      return unlessNull(
        [name],
        emit.bind(csvRecordSql(members, options, emit), (line) => `nullif(${line}, '')`),
      );
    });
  const lower = (args: readonly Operand[], emit: Emitter): string =>
    fastOr(!map && fields.length > 0 ? { sql: native(args[0], emit) } : undefined, convert, args, STRING, emit);
  return operation('to_csv', STRING, [struct], lower, {
    nullable: true,
    variant: JSON.stringify(options.entries()),
  });
}

function schemaOfCsv([sample, map]: Resolved[], site: CallSite): Resolved {
  const options = optionsOf(map, site);
  const infer = csvTypeInference(options, site.zone);
  const types = splitCsvRecord(sampleOf(sample, site), csvDialect(options, 'read')).map((text) => infer(VOID, text));
  const fields = types.map((type, index) => field(`_c${index}`, type === VOID ? STRING : type));
  return constant(sqlString(structOf(fields)), STRING);
}

export const csvFunctions: FunctionTable = {
  from_csv: custom({
    doc: 'One record of CSV as a struct of a schema. What does not fit becomes null.',
    params: { col: exactly(STRING), schema: ANY, options: optional(ANY) },
    display: firstArgumentOnly,
    resolve: fromCsv,
  }),
  to_csv: custom({
    doc: 'A struct as one record of CSV.',
    params: { col: ANY_STRUCT, options: optional(ANY) },
    display: firstArgumentOnly,
    resolve: toCsv,
  }),
  schema_of_csv: custom({
    doc: 'The type of one constant record of CSV, in DDL.',
    params: { csv: exactly(STRING), options: optional(ANY) },
    display: firstArgumentOnly,
    resolve: schemaOfCsv,
  }),
};
