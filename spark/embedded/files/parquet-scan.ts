import { join } from 'node:path';
import { SparkError } from '../../plan/errors.js';
import {
  BIGINT,
  type DataType,
  type StructType,
  VECTOR_LAYOUT,
  isAnsiInterval,
  isIntegral,
  isNested,
  isTimestamp,
  quoteName,
  simpleString,
  structOf,
} from '../../plan/types.js';
import { mapConcurrently } from '../../storage/concurrency.js';
import type { FileTable, TableFile } from '../../storage/file-table.js';
import { type Footer, readFooter } from '../../storage/formats/parquet/footer.js';
import { findMember } from '../../storage/formats/parquet/members.js';
import type { CopyRequest } from '../../storage/formats/parquet/readable-copy.js';
import { checkReadable } from '../../storage/formats/parquet/unreadable.js';
import { fetchAll, readFailure } from '../../storage/stores/store.js';
import { removeTemporary } from '../../storage/scratch.js';
import type { Job } from '../duckdb/job.js';
import type { Attribute } from '../resolved/expression.js';
import { castSql, literalSql, quotePath, structSql, unlessNull } from '../sql/text.js';
import { alwaysFits } from '../types/cast-rules.js';
import { constantSql, selectList } from './select-list.js';

/** What DuckDB is given in place of a file: the file itself, or a copy of some of its columns. */
interface Source {
  readonly path: string;
  readonly schema: StructType;
  readonly layout: string;
}

/** Stands for a file from which nothing is needed but the number of its rows. */
const NO_COLUMNS: Source = { path: '', schema: structOf([]), layout: '' };

/** Files that follow each other and have the same columns. */
interface Run {
  readonly schema: StructType;
  readonly layout: string;
  readonly files: TableFile[];
  readonly footers: Footer[];
  readonly paths: string[];
}

/** The column that is being converted, for errors. */
interface Origin {
  readonly path: string;
  mismatch(): Error;
}

function mayReadAs(found: DataType, wanted: DataType): boolean {
  if (found.kind === 'void' || (found.kind === wanted.kind && found.kind !== 'decimal')) return true;
  if (isAnsiInterval(wanted)) return isIntegral(found);
  if (isTimestamp(wanted)) return isTimestamp(found) || (found.kind === 'date' && wanted.kind === 'timestamp_ntz');
  return alwaysFits(found, wanted) || [found.kind, wanted.kind].sort().join() === 'binary,string';
}

/** A value as DuckDB reads it from a file, in the storage type of `wanted`. Members are found by name. */
function converted(sql: string, found: DataType, wanted: DataType, origin: Origin, depth = 0): string {
  const [from, to] = [found, wanted].map((type) => (type.kind === 'vector' ? VECTOR_LAYOUT : type));
  const variable = `e${depth}`;
  const inner = (part: string, partFound: DataType, partWanted: DataType): string =>
    converted(part, partFound, partWanted, origin, depth + 1);
  if (from.kind === 'void') return castSql('NULL', to);
  if (from.kind === 'struct' && to.kind === 'struct') {
    const members = to.fields.map(({ name, dataType }) => {
      const index = findMember(from.fields, name, to.fields, origin.path);
      return index < 0
        ? castSql('NULL', dataType)
        : inner(`struct_extract_at(${sql}, ${index + 1})`, from.fields[index].dataType, dataType);
    });
    return unlessNull([sql], structSql(members));
  }
  if (from.kind === 'array' && to.kind === 'array') {
    const element = inner(variable, from.elementType, to.elementType);
    return element === castSql(variable, to.elementType)
      ? castSql(sql, to)
      : `list_transform(${sql}, lambda ${variable}: ${element})`;
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const [key, value] = [`${variable}.key`, `${variable}.value`];
    const entry = structSql([inner(key, from.keyType, to.keyType), inner(value, from.valueType, to.valueType)]);
    return entry === structSql([castSql(key, to.keyType), castSql(value, to.valueType)])
      ? castSql(sql, to)
      : `map_from_entries(list_transform(map_entries(${sql}), lambda ${variable}: ${entry}))`;
  }
  if (isNested(from) || isNested(to) || !mayReadAs(from, to)) throw origin.mismatch();
  if (from.kind === 'timestamp') return `make_timestamp(epoch_us(${sql}))`;
  if (from.kind !== to.kind && from.kind === 'binary') return `decode(${sql})`;
  return from.kind !== to.kind && from.kind === 'string' ? `encode(${sql})` : castSql(sql, to);
}

function runSelect(
  { schema: { fields }, files, paths }: Run,
  columns: readonly Attribute[],
  dataSchema: StructType,
  read: readonly number[],
): string {
  const dataCount = dataSchema.fields.length;
  const { path } = files[0].file;
  const items = read.map((position) => {
    const { name, type } = columns[position];
    if (position >= dataCount)
      return constantSql(
        files.map(({ constants }) => constants[position - dataCount]),
        type,
        'file_index',
      );
    const index = findMember(fields, dataSchema.fields[position].name, dataSchema.fields, path);
    if (index < 0) return castSql('NULL', type);
    const mismatch = (): Error => {
      const message = `The column ${quoteName(name)} is ${simpleString(fields[index].dataType)} in ${path}, and cannot be read as ${simpleString(type)}.`;
      return new SparkError('FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH', message);
    };
    return converted(`p${index}`, fields[index].dataType, type, { path, mismatch });
  });
  return `${selectList(items, read)} FROM read_parquet([${paths.map(quotePath).join(', ')}], hive_partitioning = false) AS p(${fields.map((_, index) => `p${index}`).join(', ')})`;
}

/** Where no column of the files is read, their footers say all that there is to say. */
function footerSelect(
  files: readonly TableFile[],
  footers: readonly Footer[],
  columns: readonly Attribute[],
  dataCount: number,
  read: readonly number[],
): string {
  const items = read.map((position) => {
    const { type } = columns[position];
    if (position < dataCount) return castSql('NULL', type);
    return constantSql(
      files.map(({ constants }) => constants[position - dataCount]),
      type,
      'file',
    );
  });
  const counts = footers.map(({ rowCount }, index) => `(${index}, ${literalSql(BigInt(rowCount), BIGINT)})`);
  return `${selectList(items, read)} FROM (SELECT file, unnest(range(count)) FROM (VALUES ${counts.join(', ')}) AS f(file, count))`;
}

/** The positions in a file of the columns that a query reads. It throws if one of them cannot be read. */
function storedPositions(
  { schema }: Footer,
  path: string,
  dataSchema: StructType,
  read: readonly number[],
): Set<number> {
  const wanted = read.flatMap((position) => dataSchema.fields[position] ?? []);
  checkReadable(schema, dataSchema, wanted, path);
  const positions = wanted.map(({ name }) => findMember(schema.fields, name, dataSchema.fields, path));
  return new Set(positions.filter((position) => position >= 0));
}

async function readableCopy(request: Omit<CopyRequest, 'to'>, layout: string, job: Job): Promise<Source> {
  const { writeReadableCopy } = await import('../../storage/formats/parquet/readable-copy.js');
  const folder = job.database.newFolder();
  job.onEnd(() => removeTemporary(folder));
  const path = join(folder, 'copy.parquet');
  return { path, schema: await writeReadableCopy({ ...request, to: path }), layout: `copy of ${layout}` };
}

function dataFailure(path: string, engineMessage: string): SparkError {
  const reason = /unicode|UTF-?8|string encoding/i.test(engineMessage)
    ? 'a string in it is not UTF-8, so it is damaged or was written wrongly'
    : 'its Parquet data is damaged, or is stored in a way that cannot be read';
  return readFailure(path, reason);
}

/** The query that reads these columns of Parquet files. Remote ones are fetched first, and no more than `limit` needs. */
export async function parquetSelect(
  table: FileTable,
  candidates: readonly TableFile[],
  columns: readonly Attribute[],
  read: readonly number[],
  limit: number,
  job: Job,
): Promise<string> {
  const footers: Footer[] = [];
  if (limit === Infinity) footers.push(...(await mapConcurrently(candidates, ({ file }) => readFooter(file))));
  for (let rows = 0; rows < limit && footers.length < candidates.length; rows += footers.at(-1)!.rowCount)
    footers.push(await readFooter(candidates[footers.length].file));
  const files = candidates.slice(0, footers.length);
  const dataCount = table.dataSchema.fields.length;
  if (files.length === 0)
    return `${selectList(
      read.map((position) => castSql('NULL', columns[position].type)),
      read,
    )} WHERE false`;
  if (read.every((position) => position >= dataCount) && !files[0].file.isLocal)
    return footerSelect(files, footers, columns, dataCount, read);
  const copies = await fetchAll(files.map(({ file }) => file));
  job.onEnd(copies.release);
  const runs: Run[] = [];
  for (const [index, footer] of footers.entries()) {
    const { file } = files[index];
    let source: Source = { path: copies.paths[index], schema: footer.schema, layout: footer.layout };
    if (!footer.isNative) {
      const positions = storedPositions(footer, file.path, table.dataSchema, read);
      source =
        positions.size > 0
          ? await readableCopy({ file, from: source.path, columns: positions, limit }, footer.layout, job)
          : NO_COLUMNS;
    }
    const { schema, layout, path } = source;
    if (runs.at(-1)?.layout !== layout) runs.push({ schema, layout, files: [], footers: [], paths: [] });
    const run = runs.at(-1)!;
    run.files.push(files[index]);
    run.footers.push(footer);
    run.paths.push(path);
    if (source === NO_COLUMNS) continue;
    job.addInputCheck({
      sql: () => runSelect({ ...run, files: [files[index]], paths: [path] }, columns, table.dataSchema, read),
      failure: (engineMessage) => dataFailure(file.path, engineMessage),
    });
  }
  const selects = runs.map((run) =>
    run.schema.fields.length === 0
      ? footerSelect(run.files, run.footers, columns, dataCount, read)
      : runSelect(run, columns, table.dataSchema, read),
  );
  return selects.join(' UNION ALL ');
}
