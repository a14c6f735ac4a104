import { SparkError, didYouMean, unsupported } from '../plan/errors.js';
import type { FileOptions } from '../plan/files.js';
import type { Settings } from '../plan/settings.js';
import { type DataType, type StructType, containsType, quoteName, simpleString } from '../plan/types.js';
import type { TimeZone } from '../plan/values/time-zone.js';
import type { Batch, Value } from '../plan/values/value.js';
import type { StoredFile } from './stores/store.js';

/** Parses files in JavaScript. */
export interface FormatReader {
  /** The rows of each file in turn. At its end it reports those that were malformed. */
  read<Source extends { readonly file: StoredFile }>(
    files: readonly Source[],
  ): AsyncIterable<{ file: Source; batch: Batch }>;
}

/** How rows become the lines of a file. */
export interface LineFormat {
  readonly extension: string;
  readonly header?: string;
  line(row: readonly Value[]): string;
}

export interface OpenedFiles {
  readonly schema: StructType;
  /** Absent for Parquet, which an engine reads itself. */
  readonly reader?: FormatReader;
}

export interface FileFormat {
  /** Throws for a column that the format cannot hold. */
  checkSchema(schema: StructType): void;
  open(
    files: readonly StoredFile[],
    options: FileOptions,
    schema: StructType | undefined,
    settings: Settings,
  ): Promise<OpenedFiles>;
  /** Absent for Parquet, which an engine writes itself. */
  lines?(schema: StructType, options: FileOptions, zone: TimeZone): LineFormat;
}

const FORMATS: Readonly<Record<string, () => Promise<FileFormat>>> = {
  csv: async () => (await import('./csv/format.js')).csvFormat,
  json: async () => (await import('./json/format.js')).jsonFormat,
  parquet: async () => (await import('./parquet/format.js')).parquetFormat,
  text: async () => (await import('./text/format.js')).textFormat,
  libsvm: async () => (await import('./libsvm.js')).libsvmFormat,
};

/** Formats that Spark has, or that its usual packages add. */
const OTHER_FORMATS = ['orc', 'avro', 'xml', 'jdbc', 'delta', 'iceberg', 'hive', 'binaryfile', 'image', 'kafka'];

/** Whether a format can be read and written with no cluster. */
export function isOwnFormat(name: string): boolean {
  return Object.hasOwn(FORMATS, name);
}

export function isFormat(name: string): boolean {
  return isOwnFormat(name.toLowerCase()) || OTHER_FORMATS.includes(name.toLowerCase());
}

export function findFormat(name: string): Promise<FileFormat> {
  if (isOwnFormat(name)) return FORMATS[name]();
  if (OTHER_FORMATS.includes(name))
    throw unsupported(`the ${name} format`, `It has ${Object.keys(FORMATS).join(', ')}.`);
  throw new SparkError(
    'DATA_SOURCE_NOT_FOUND',
    `There is no format ${quoteName(name)}.${didYouMean(name, Object.keys(FORMATS), 1)}`,
  );
}

/** The schema check of a format that cannot hold the types that `isRefused` picks. */
export function refusingTypes(
  format: string,
  isRefused: (type: DataType) => boolean,
  advice = '',
): FileFormat['checkSchema'] {
  return ({ fields }) => {
    const column = fields.find(({ dataType }) => containsType(dataType, isRefused));
    if (!column) return;
    throw new SparkError(
      'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
      `${format} cannot hold ${quoteName(column.name)}, which is ${simpleString(column.dataType)}. ${advice}`.trim(),
    );
  };
}

export function emptyFiles([first, ...others]: readonly StoredFile[]): SparkError {
  const subject = others.length === 0 ? `${first.path} is` : `${first.path} and the ${others.length} other files are`;
  return new SparkError('UNABLE_TO_INFER_SCHEMA', `${subject} empty. Give a schema to read an empty table.`);
}
