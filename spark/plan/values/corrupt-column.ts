import { SparkError } from '../errors.js';
import type { FileOptions } from '../files.js';
import type { Settings } from '../settings.js';
import { type StructType, structOf } from '../types.js';

export function corruptColumnName(options: FileOptions, settings: Settings): string {
  return (
    options.text('columnNameOfCorruptRecord') ??
    settings.get('spark.sql.columnNameOfCorruptRecord') ??
    '_corrupt_record'
  );
}

/** Where a schema has the column that takes malformed text, or -1, and the schema without it. */
export function splitCorruptColumn(
  { fields }: StructType,
  options: FileOptions,
  settings: Settings,
): { position: number; parsedSchema: StructType } {
  const name = corruptColumnName(options, settings);
  const position = fields.findIndex((column) => column.name === name);
  if (position >= 0 && fields[position].dataType.kind !== 'string')
    throw new SparkError(
      'INVALID_CORRUPT_RECORD_TYPE',
      `The column ${name} takes malformed text, so it must be STRING.`,
    );
  return { position, parsedSchema: structOf(fields.filter((_, index) => index !== position)) };
}
