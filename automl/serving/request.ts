import { writeFile } from 'node:fs/promises';
import { parseCsvLine } from '../../spark/api/csv-line.js';
import { SparkSession } from '../../spark/index.js';
import { REMOTE } from '../../spark/plan/settings.js';
import { scratchPath } from '../../spark/storage/scratch.js';
import { discard } from '../../spark/storage/stores/held-files.js';
import { type Table, localTable, tableOfColumns } from '../data/table.js';
import type { ModelInput } from '../model/model-data.js';

const FORMS = ['dataframe_split', 'dataframe_records', 'instances', 'inputs'];

/** A string, which is left as it is, or one of the two words that Python adds to JSON. */
const PYTHON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity/gs;
const AS_JSON = new Map([
  ['NaN', 'null'],
  ['Infinity', '1e999'],
]);
/** How pandas, R and spreadsheets spell a missing or infinite value. */
const MISSING = /^(#?n\/a|na|<na>|-?nan|nat|null|none|[+-]?inf)$/i;

function textOf(body: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body);
  } catch (error) {
    throw new SyntaxError('The body is not UTF-8.', { cause: error });
  }
}

const isListOfLists = (value: unknown): value is unknown[][] => Array.isArray(value) && value.every(Array.isArray);

function tableOfRows(names: unknown, rows: unknown): Table {
  if (!Array.isArray(names) || !names.every((name) => typeof name === 'string') || !isListOfLists(rows))
    throw new TypeError('dataframe_split needs "columns", a list of names, and "data", a list of rows.');
  const uneven = rows.findIndex((row) => row.length !== names.length);
  if (uneven >= 0)
    throw new RangeError(`Row ${uneven + 1} has ${rows[uneven].length} values for ${names.length} columns.`);
  return tableOfColumns(
    names.map((name, index) => [name, rows.map((row) => row[index])]),
    rows.length,
  );
}

/** A list for each column, or the values of one row. */
function tableOfLists(columns: object): Table {
  const lists = Object.entries(columns).map(([name, value]): [string, unknown[]] => [
    name,
    Array.isArray(value) ? value : [value],
  ]);
  const lengths = new Set(lists.map(([, values]) => values.length));
  if (lengths.size !== 1) throw new RangeError('The columns must be lists of one length.');
  return tableOfColumns(lists, [...lengths][0]);
}

/** Reads any of the JSON forms of MLflow's scoring protocol. */
export function tableOfJson(bytes: Buffer): Table {
  const text = textOf(bytes).replace(PYTHON_TOKEN, (token) => AS_JSON.get(token) ?? token);
  let body: Record<string, unknown> | null;
  try {
    body = JSON.parse(text) as typeof body;
  } catch (error) {
    throw new SyntaxError(`The body is not JSON: ${(error as Error).message}`, { cause: error });
  }
  const forms = FORMS.filter((form) => body?.[form] !== undefined);
  if (forms.length !== 1) throw new TypeError(`The body must be an object with exactly one of ${FORMS.join(', ')}.`);
  const data = body![forms[0]];
  if (typeof data !== 'object' || data === null) throw new TypeError(`${forms[0]} must be a list or an object.`);
  if (forms[0] === 'dataframe_split') return tableOfRows(Reflect.get(data, 'columns'), Reflect.get(data, 'data'));
  if (!Array.isArray(data)) return tableOfLists(data);
  if (data.some((row) => typeof row !== 'object' || row === null || Array.isArray(row)))
    throw new TypeError(`Each row of ${forms[0]} must be an object, since the model finds its columns by name.`);
  return localTable(data);
}

/** The first line names the columns. A quoted value may span lines. */
export function tableOfCsv(bytes: Buffer): Table {
  const records: string[] = [];
  let isOpen = false;
  for (const line of textOf(bytes).split(/\r?\n/)) {
    if (isOpen) records[records.length - 1] += `\n${line}`;
    else if (line !== '') records.push(line);
    if (line.split('"').length % 2 === 0) isOpen = !isOpen;
  }
  if (isOpen) throw new SyntaxError('The CSV has a quote that is never closed.');
  if (records.length === 0) throw new SyntaxError('The CSV has no header.');
  const [names, ...rows] = records.map((record) => parseCsvLine(record));
  return tableOfRows(names, rows);
}

export async function tableOfParquet(bytes: Buffer): Promise<Table> {
  const path = scratchPath();
  try {
    await writeFile(path, bytes, { mode: 0o600 });
    const spark = SparkSession.builder.config(REMOTE, '').getOrCreate();
    return localTable(await spark.read.parquet(path).collect());
  } catch (error) {
    throw new SyntaxError(`The body cannot be read as Parquet: ${(error as Error).message}`, { cause: error });
  } finally {
    await discard(path);
  }
}

/** A column of text keeps such words, since `NA` or `None` can be one of its categories. */
export function withMissingValues({ rowCount, columns }: Table, inputs: readonly ModelInput[]): Table {
  const texts = new Set(inputs.filter(({ type }) => type === 'text').map(({ name }) => name.toLowerCase()));
  const orNull = (value: unknown): unknown => (typeof value === 'string' && MISSING.test(value) ? null : value);
  return {
    rowCount,
    columns: new Map(
      [...columns].map(([name, values]) => [name, texts.has(name.toLowerCase()) ? values : values.map(orNull)]),
    ),
  };
}
