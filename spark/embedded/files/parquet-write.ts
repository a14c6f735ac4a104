import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { output } from '../../../display/output.js';
import { SparkError } from '../../plan/errors.js';
import type { FileOptions } from '../../plan/files.js';
import { typeToJson } from '../../plan/schema-json.js';
import { type DataType, INT, VECTOR_LAYOUT, allNullable, childTypes, containsType } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { SPARK_SCHEMA_KEY } from '../../storage/formats/parquet/schema.js';
import { retryWhileHeld } from '../../storage/stores/held-files.js';
import type { Job } from '../duckdb/job.js';
import { builtInCallback } from '../lower/javascript.js';
import { memberSql, quote, quoteFile, quoteIdentifier, unlessNull } from '../sql/text.js';
import type { RowsToWrite } from './rows-to-write.js';

const CODECS = {
  snappy: 'snappy',
  gzip: 'gzip',
  zstd: 'zstd',
  lz4: 'lz4_raw',
  lz4_raw: 'lz4_raw',
  brotli: 'brotli',
  none: 'uncompressed',
  uncompressed: 'uncompressed',
};

/** The value as it goes into the file: with its fields' own names, and an instant marked as one. */
function forFile(sql: string, given: DataType, depth = 0): string {
  const type = given.kind === 'vector' ? VECTOR_LAYOUT : given;
  if (!containsType(type, ({ kind }) => ['struct', 'vector', 'timestamp'].includes(kind))) return sql;
  const variable = `e${depth}`;
  const inner = (part: string, index: number): string => forFile(part, childTypes(type)[index], depth + 1);
  if (type.kind === 'array') return `list_transform(${sql}, lambda ${variable}: ${inner(variable, 0)})`;
  if (type.kind === 'map')
    return `map_from_entries(list_transform(map_entries(${sql}), lambda ${variable}: row(${inner(`${variable}.key`, 0)}, ${inner(`${variable}.value`, 1)})))`;
  if (type.kind !== 'struct') return `make_timestamptz(epoch_us(${sql}))`;
  return unlessNull(
    [sql],
    `struct_pack(${type.fields.map(({ name }, index) => `${quoteIdentifier(name)} := ${inner(memberSql(sql, index), index)}`).join(', ')})`,
  );
}

function checkNames(type: DataType): void {
  const name =
    type.kind === 'struct'
      ? type.fields.map((member) => member.name).find((text) => text === '' || text.includes('\0'))
      : undefined;
  if (name !== undefined)
    throw new SparkError(
      'INVALID_COLUMN_NAME_AS_PATH',
      `A Parquet file cannot have a column called ${JSON.stringify(name)}.`,
    );
  childTypes(type).forEach(checkNames);
}

/** Writes Parquet files into `folder`. Spark's own schema goes in each footer, so that Spark reads the same types. */
export async function writeParquet(source: RowsToWrite, folder: string, options: FileOptions, job: Job): Promise<void> {
  const { sql, names, data, partitionTypes, folderOf, fileName } = source;
  checkNames(data);
  if (options.count('maxRecordsPerFile'))
    output().notice('The option maxRecordsPerFile has no effect on Parquet here.');
  const codec = CODECS[options.choice('compression', Object.keys(CODECS) as (keyof typeof CODECS)[]) ?? 'snappy'];
  const extension = `${codec === 'uncompressed' ? '' : `.${codec === 'gzip' ? 'gz' : codec}`}.parquet`;
  const items = data.fields.map(
    ({ name, dataType }, index) => `${forFile(names[index], dataType)} AS ${quoteIdentifier(name)}`,
  );
  const settings = `FORMAT parquet, COMPRESSION ${codec}, KV_METADATA {'${SPARK_SCHEMA_KEY}': ${quote(JSON.stringify(typeToJson(allNullable(data))))}}`;
  if (partitionTypes.length === 0)
    return job.run(
      `COPY (SELECT ${items.join(', ')} FROM (${sql})) TO ${quoteFile(join(folder, fileName(0) + extension))} (${settings})`,
    );

  // DuckDB spells partition folders in its own way, so it gets a number for each, and they are renamed afterwards.
  const numbers = new Map<string, number>();
  const numberOf = (...partition: Value[]): number => {
    const name = folderOf(partition);
    return numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  };
  const number = job.callbackSql(builtInCallback(numberOf, partitionTypes, INT, true), names.slice(data.fields.length));
  const numbered = join(folder, '.numbered');
  await job.run(
    `COPY (SELECT ${items.join(', ')}, ${number} AS typespark_partition FROM (${sql})) TO ${quoteFile(numbered)} (${settings}, PARTITION_BY (typespark_partition))`,
  );
  for (const [name, index] of numbers) {
    const from = join(numbered, `typespark_partition=${index}`);
    await mkdir(join(folder, name), { recursive: true });
    const files = (await readdir(from)).sort((left, right) => left.localeCompare(right, 'en', { numeric: true }));
    for (const [position, file] of files.entries())
      await retryWhileHeld(() => rename(join(from, file), join(folder, name, fileName(position) + extension)));
  }
  await retryWhileHeld(() => rm(numbered, { recursive: true, force: true }));
}
