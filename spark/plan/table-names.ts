import { SparkError } from './errors.js';
import { quoteName } from './types.js';

export const CATALOG = 'spark_catalog';
export const DEFAULT_DATABASE = 'default';
export const GLOBAL_TEMP = 'global_temp';

/** Where a view or a table lives. A temporary view is in no database. */
export type Database = '' | typeof DEFAULT_DATABASE | typeof GLOBAL_TEMP;

/** The databases that a name may be in, in the order in which they are searched. */
export function databasesFor(parts: readonly string[]): Database[] {
  const qualifier = parts.slice(0, -1).join('.').toLowerCase();
  if (qualifier === '') return ['', DEFAULT_DATABASE];
  if (qualifier === GLOBAL_TEMP) return [GLOBAL_TEMP];
  return qualifier === DEFAULT_DATABASE || qualifier === `${CATALOG}.${DEFAULT_DATABASE}` ? [DEFAULT_DATABASE] : [];
}

export function viewKey(database: Database, name: string): string {
  return `${database}.${name.toLowerCase()}`;
}

export function noSuchDatabase(name: string): SparkError {
  return new SparkError(
    'SCHEMA_NOT_FOUND',
    `There is no database ${quoteName(name)}. The embedded engine has only ${DEFAULT_DATABASE}.`,
  );
}

/** The name of a table or a lasting view, which must be in the default database. */
export function tableName(parts: readonly string[]): string {
  if (!databasesFor(parts).includes(DEFAULT_DATABASE)) throw noSuchDatabase(parts.slice(0, -1).join('.'));
  return parts.at(-1)!.toLowerCase();
}
