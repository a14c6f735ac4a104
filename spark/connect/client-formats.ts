// Spark has no source for some of our formats. Their files are read and written on this machine.
import type { Result } from '../plan/engine.js';
import { SparkError, notOnCluster } from '../plan/errors.js';
import type { ReadRequest, WriteRequest } from '../plan/files.js';
import type { Settings } from '../plan/settings.js';
import { type StructType, quoteName } from '../plan/types.js';
import { tellUnknownOptions } from '../storage/formats/option-names.js';
import { findFormat, isMissingFromSpark } from '../storage/formats/registry.js';
import { writeSingleFile } from '../storage/single-file-write.js';
import { isOutage } from './wire/errors.js';
import type { Message } from './wire/protocol.js';

/** A cluster's own source would pass over these, and read other cells without a word. */
const OWN_OPTIONS = ['sheet', 'range', 'skipRows', 'skipEmptyRows', 'fillMergedCells'];

/** Whether this machine must do the work. A cluster to which a package has added the source keeps it. */
export async function needsClient(
  { format, options }: ReadRequest | WriteRequest,
  check: (relation: Message) => Promise<unknown>,
): Promise<boolean> {
  if (!isMissingFromSpark(format)) return false;
  if (options.text(...OWN_OPTIONS) !== undefined) return true;
  try {
    await check({ read: { dataSource: { format } } });
    return false;
  } catch (error) {
    if (isOutage(error)) throw error;
    // A source that is there fails too, for want of a path.
    return error instanceof SparkError && error.condition === 'DATA_SOURCE_NOT_FOUND';
  }
}

function checkColumns({ fields }: StructType): void {
  if (fields.length === 0)
    throw new SparkError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', 'At least one column must go into the file.');
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name.toLowerCase()))
      throw new SparkError('COLUMN_ALREADY_EXISTS', `Two columns are called ${quoteName(name)}. Rename or drop one.`);
    seen.add(name.toLowerCase());
  }
}

/** Writes a file here, from rows that the cluster sends as they are needed. */
export async function writeOnClient(
  request: WriteRequest,
  schema: StructType,
  execute: () => Promise<Result>,
  settings: Settings,
): Promise<void> {
  const format = await findFormat(request.format);
  tellUnknownOptions(request.options, format, 'write');
  checkColumns(schema);
  format.checkSchema(schema);
  const writer = format.writer(schema, request.options, settings.zone);
  if (writer.kind !== 'singleFile') throw notOnCluster(`writing ${request.format}`);
  await writeSingleFile(request, writer, async () => (await execute()).batches, settings);
}
