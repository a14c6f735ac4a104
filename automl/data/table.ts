import { columnsOf, isLocalFrame } from '../../display/danfo/danfo.js';
import { didYouMean } from '../../spark/plan/errors.js';

/** Values as the user gave them, by column. */
export interface Table {
  readonly rowCount: number;
  readonly columns: ReadonlyMap<string, readonly unknown[]>;
}

const MOST_VECTOR_ENTRIES = 10_000;

export function isMissing(value: unknown): boolean {
  if (value instanceof Date) return Number.isNaN(value.getTime());
  return value === null || value === undefined || value === '' || Number.isNaN(value);
}

function entriesOf(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value)) return value;
  const vector = value as { size?: number; toArray?: () => number[] } | null | undefined;
  return vector?.toArray && vector.size! <= MOST_VECTOR_ENTRIES ? vector.toArray() : undefined;
}

const isStruct = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]' && !('toArray' in (value as object));

/** A struct becomes a column for each field, and vectors or arrays of one length a column for each entry. */
function flattened([name, values]: [string, readonly unknown[]]): [string, readonly unknown[]][] {
  const first = values.find((value) => !isMissing(value));
  if (isStruct(first))
    return Object.keys(first).flatMap((field) =>
      flattened([`${name}.${field}`, values.map((value) => (isStruct(value) ? value[field] : value))]),
    );
  const length = entriesOf(first)?.length;
  if (!length || length > MOST_VECTOR_ENTRIES) return [[name, values]];
  const lists = values.map(entriesOf);
  if (lists.some((list, row) => list?.length !== length && !isMissing(values[row]))) return [[name, values]];
  return Array.from({ length }, (_, entry) => [`${name}[${entry}]`, lists.map((list) => list?.[entry])]);
}

export function tableOfColumns(columns: [string, readonly unknown[]][], rowCount: number): Table {
  const byName = new Map<string, readonly unknown[]>();
  for (const [name, values] of columns.flatMap(flattened)) {
    if (byName.has(name)) throw new Error(`The data has two columns named "${name}". Rename one.`);
    byName.set(name, values);
  }
  return { rowCount, columns: byName };
}

/** From a Danfo frame, or an array of rows. */
export function localTable(data: unknown): Table {
  if (isLocalFrame(data))
    return tableOfColumns(
      columnsOf(data).map(({ name, values }) => [name, values]),
      data.values.length,
    );
  if (data instanceof Promise) throw new TypeError('The data is a promise. Put await before it.');
  if (!Array.isArray(data) || !data.every(isStruct))
    throw new TypeError('The data must be a DataFrame, a Danfo frame, a Dataset or an array of row objects.');
  const names = new Set<string>();
  for (const row of data) for (const name in row) names.add(name);
  return tableOfColumns(
    [...names].map((name) => [name, data.map((row) => (Object.hasOwn(row, name) ? row[name] : null))]),
    data.length,
  );
}

/** As in Spark, letter case counts only where it has to. */
export function columnName({ columns }: Table, name: string, what = 'The data'): string {
  if (columns.has(name)) return name;
  const alike = [...columns.keys()].filter((other) => other.toLowerCase() === name.toLowerCase());
  if (alike.length === 1) return alike[0];
  throw new Error(`${what} has no column "${name}".${didYouMean(name, columns.keys(), 3)}`);
}
