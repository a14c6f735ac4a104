import { userInfo } from 'node:os';
import { CATALOG, DEFAULT_DATABASE } from '../../plan/table-names.js';
import { BIGINT, INT, STRING } from '../../plan/types.js';
import { constant } from '../resolved/expression.js';
import { castSql } from '../sql/text.js';
import { type FunctionDefinition, type FunctionTable, custom, scalar } from './define.js';

function fact(doc: string, value: () => string, aliases?: string[]): FunctionDefinition {
  return custom({ doc, aliases, params: {}, resolve: () => constant(value(), STRING) });
}

function userName(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // In a container, the user's id may have no name.
    return process.env.USER ?? 'unknown';
  }
}

export const sessionFunctions: FunctionTable = {
  current_catalog: fact("The catalog's name.", () => CATALOG),
  current_schema: {
    ...fact("The current database's name.", () => DEFAULT_DATABASE, ['current_database']),
    display: () => 'current_schema()',
  },
  current_path: fact(
    'The schemas in which names are looked up.',
    () => 'system.builtin,system.session,spark_catalog.default',
  ),
  current_user: fact("The user's name.", userName, ['user', 'session_user']),
  version: fact(
    'The version of Spark whose answers this engine gives, and the name of the engine.',
    () => '4.3.0 typespark',
  ),
  spark_partition_id: scalar({
    doc: "The number of the row's partition. The embedded engine has one, 0.",
    params: {},
    returns: INT,
    volatile: true,
    display: () => 'SPARK_PARTITION_ID()',
    sql: () => castSql('0', INT),
  }),
  monotonically_increasing_id: scalar({
    doc: 'A number that grows from row to row. On a cluster it has gaps.',
    params: {},
    returns: BIGINT,
    volatile: true,
    readsRowNumber: true,
    sql: (_, emit) => `(${emit.rowNumber()} - 1)`,
  }),
};
