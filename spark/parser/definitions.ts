import { DECLARED_TEXT_TYPE } from '../plan/command.js';
import { unsupported } from '../plan/errors.js';
import type { Expression } from '../plan/expression.js';
import type { StructField } from '../plan/types.js';
import type { Cursor } from './cursor.js';
import { readField } from './data-types.js';
import { readExpression } from './operators.js';
import { readQuery, seesBracketedQuery, seesQuery } from './queries.js';

type Name = readonly string[];

interface Creation {
  readonly name: Name;
  /** What to do when the name is taken. */
  readonly mode: 'error' | 'overwrite' | 'ignore';
}

export interface CreateViewStatement extends Creation {
  readonly kind: 'createView';
  readonly lifetime: 'temporary' | 'global' | 'lasting';
  readonly columns?: readonly string[];
  /** A query's text, or the files of a `USING` view. */
  readonly source:
    | string
    | { readonly format: string; readonly options: Record<string, string>; readonly fields?: readonly StructField[] };
}

export interface CreateTableStatement extends Creation {
  readonly kind: 'createTable';
  /** A query's text, or the columns. */
  readonly source: string | readonly StructField[];
  readonly partitionBy: readonly string[];
}

export interface InsertStatement {
  readonly kind: 'insert';
  readonly name: Name;
  readonly overwrite: boolean;
  readonly columns?: readonly string[] | 'byName';
  /** The columns that PARTITION names, each with its value if it fixes one. */
  readonly partition: readonly (readonly [column: string, value: Expression | undefined])[];
  readonly query: string;
}

export type Definition = CreateViewStatement | CreateTableStatement | InsertStatement;

/** Reads a query, and gives it with blanks in place of what comes before, so that errors give the statement's line. */
export function readQueryText(cursor: Cursor): string {
  const { start } = cursor.peek();
  readQuery(cursor);
  return cursor.text.slice(0, start).replace(/[^\n]/g, ' ') + cursor.text.slice(start);
}

function readColumn(cursor: Cursor): StructField {
  const [typeName, length] = [cursor.peek(1).key, cursor.peek(3).value];
  const column = readField(cursor);
  if (cursor.sees('DEFAULT') || cursor.sees('GENERATED')) throw unsupported('default and generated columns');
  if (!/^(VARCHAR|CHAR|CHARACTER)$/.test(typeName)) return column;
  return {
    ...column,
    metadata: { ...column.metadata, [DECLARED_TEXT_TYPE]: `${typeName === 'VARCHAR' ? 'varchar' : 'char'}(${length})` },
  };
}

export function readProperties(cursor: Cursor): Record<string, string> {
  return Object.fromEntries(
    cursor.bracketedList(() => {
      const key = cursor.peek().kind === 'string' ? cursor.next().value : cursor.dottedName().join('.');
      cursor.accept('=');
      return [key, cursor.next().value];
    }),
  );
}

function readCreateView(
  cursor: Cursor,
  creation: Creation,
  lifetime: CreateViewStatement['lifetime'],
): CreateViewStatement {
  const view = { kind: 'createView', ...creation, lifetime } as const;
  const isTyped = cursor.sees('(') && ![',', ')', 'COMMENT'].includes(cursor.peek(2).key);
  const fields = isTyped ? cursor.bracketedList(() => readField(cursor)) : undefined;
  if (fields || cursor.sees('USING')) {
    cursor.expect('USING');
    return {
      ...view,
      source: {
        format: cursor.name().toLowerCase(),
        fields,
        options: cursor.accept('OPTIONS') ? readProperties(cursor) : {},
      },
    };
  }
  const readName = (): string => {
    const name = cursor.name();
    if (cursor.accept('COMMENT')) cursor.string();
    return name;
  };
  const columns = cursor.sees('(') ? cursor.bracketedList(readName) : undefined;
  if (cursor.accept('COMMENT')) cursor.string();
  if (cursor.accept('TBLPROPERTIES')) readProperties(cursor);
  cursor.expect('AS');
  return { ...view, columns, source: readQueryText(cursor) };
}

/** A table is held in memory, so the clauses that say how to store it change nothing. */
function readCreateTable(cursor: Cursor, creation: Creation): CreateTableStatement {
  const fields = cursor.sees('(') && !seesBracketedQuery(cursor) ? cursor.bracketedList(() => readColumn(cursor)) : [];
  const partitionBy: string[] = [];
  const readPartition = (): number =>
    partitionBy.push(
      [',', ')'].includes(cursor.peek(1).key) ? cursor.name() : fields[fields.push(readColumn(cursor)) - 1].name,
    );
  for (;;) {
    if (cursor.accept('USING') || cursor.accept('STORED', 'AS')) cursor.dottedName();
    else if (cursor.accept('PARTITIONED', 'BY')) cursor.bracketedList(readPartition);
    else if (cursor.accept('COMMENT')) cursor.string();
    else if (cursor.accept('TBLPROPERTIES')) readProperties(cursor);
    else if (cursor.acceptAny('LOCATION', 'OPTIONS'))
      throw unsupported('tables over files', 'Use CREATE TEMP VIEW … USING, or spark.read.');
    else if (cursor.acceptAny('LIKE', 'CLUSTERED', 'CLUSTER', 'ROW')) throw unsupported('this clause of CREATE TABLE');
    else break;
  }
  if (!cursor.accept('AS') && !seesQuery(cursor))
    return { kind: 'createTable', ...creation, source: fields, partitionBy };
  if (fields.length > 0)
    throw cursor.error('PARSE_SYNTAX_ERROR', 'A table is made from its columns or from a query, and not from both.');
  return { kind: 'createTable', ...creation, source: readQueryText(cursor), partitionBy };
}

/** Reads what follows CREATE, if it is a view or a table. */
export function readCreate(cursor: Cursor): Definition | undefined {
  const replaces = cursor.accept('OR', 'REPLACE');
  const isGlobal = cursor.accept('GLOBAL');
  const lifetime = cursor.acceptAny('TEMP', 'TEMPORARY') ? (isGlobal ? 'global' : 'temporary') : 'lasting';
  const what = cursor.acceptAny('VIEW', 'TABLE');
  if (!what || (what === 'TABLE' && lifetime !== 'lasting')) return undefined;
  const mode = cursor.accept('IF', 'NOT', 'EXISTS') ? 'ignore' : replaces ? 'overwrite' : 'error';
  const creation = { mode, name: cursor.dottedName() } as const;
  return what === 'VIEW' ? readCreateView(cursor, creation, lifetime) : readCreateTable(cursor, creation);
}

/** Reads what follows INSERT. */
export function readInsert(cursor: Cursor): InsertStatement | undefined {
  const overwrite = cursor.expectAny('INTO', 'OVERWRITE') === 'OVERWRITE';
  if (cursor.sees('DIRECTORY') || cursor.sees('LOCAL', 'DIRECTORY')) return undefined;
  if (cursor.seesName(1) && !seesQuery(cursor, 1)) cursor.accept('TABLE');
  const name = cursor.dottedName();
  const partition = cursor.accept('PARTITION')
    ? cursor.bracketedList(() => [cursor.name(), cursor.accept('=') ? readExpression(cursor) : undefined] as const)
    : [];
  const columns = cursor.accept('BY', 'NAME')
    ? 'byName'
    : cursor.sees('(') && !seesBracketedQuery(cursor)
      ? cursor.bracketedList(() => cursor.name())
      : undefined;
  return { kind: 'insert', name, overwrite, columns, partition, query: readQueryText(cursor) };
}
