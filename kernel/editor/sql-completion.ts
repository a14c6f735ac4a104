import { quoteIfNeeded } from '../../spark/plan/types.js';
import type { SqlCatalog, TableListing } from '../session/messages.js';
import { type Completion, type Match, completing } from './matches.js';

type ColumnListing = TableListing['columns'][number];

const KEYWORDS = (
  'SELECT,FROM,WHERE,GROUP BY,ORDER BY,HAVING,LIMIT,OFFSET,DISTINCT,AS,AND,OR,NOT,NULL,IS,IN,BETWEEN,LIKE,ILIKE,RLIKE,EXISTS,CASE,WHEN,THEN,ELSE,END,' +
  'CAST,JOIN,INNER,LEFT,RIGHT,FULL,OUTER,CROSS,SEMI,ANTI,ON,USING,UNION,ALL,INTERSECT,EXCEPT,WITH,OVER,PARTITION BY,ROWS,RANGE,PRECEDING,FOLLOWING,' +
  'UNBOUNDED,CURRENT ROW,WINDOW,ASC,DESC,NULLS,LATERAL VIEW,PIVOT,UNPIVOT,VALUES,INTERVAL,TRUE,FALSE,CREATE,REPLACE,TEMPORARY,VIEW,TABLE,DROP,' +
  'INSERT,INTO,DESCRIBE,SHOW,TABLES,EXPLAIN,CACHE,SET,ROLLUP,CUBE'
).split(',');

const NAME = String.raw`(?:[\p{L}\p{N}_]+|\x60[^\x60]*\x60)`;
/** The name that is being typed, with its backtick if it has opened one. */
const TYPED_NAME = /(?<=^(?:[^`]|`[^`]*`)*)(`[^`]*|[\p{L}\p{N}_]*)$/u;
const QUALIFIER = new RegExp(String.raw`(${NAME})\.$`, 'u');
const INERT = /`[^`]*`|('(?:\\[^]|[^'\\])*(?:'|$)|"(?:\\[^]|[^"\\])*(?:"|$)|--.*|\/\*[^]*?(?:\*\/|$))/g;
const BEFORE_TABLE = new RegExp(
  String.raw`(\b(FROM|JOIN|TABLE|INTO|DESCRIBE|VIEW|EXISTS)|^\s*DESC|\bFROM(\s+${NAME}(\s+(AS\s+)?${NAME})?\s*,\s*)+)\s*$`,
  'iu',
);

function unquoted(name: string): string {
  return name.replace(/^`|`$/g, '').replaceAll('``', '`').toLowerCase();
}

/** The text with strings and comments filled with `\0`. */
function withoutInert(sql: string): string {
  return sql.replace(INERT, (whole, inert?: string) => (inert ? '\0'.repeat(whole.length) : whole));
}

function namesIn(sql: string): string[] {
  return (sql.match(new RegExp(NAME, 'gu')) ?? []).map(unquoted);
}

/** The statement around the cursor, and its part before the cursor. */
function statementAt(sql: string, cursor: number): { whole: string; before: string } {
  const plain = withoutInert(sql).replaceAll('\0', ' ');
  const start = plain.slice(0, cursor).lastIndexOf(';') + 1;
  return {
    whole: plain.slice(start, plain.includes(';', cursor) ? plain.indexOf(';', cursor) : undefined),
    before: plain.slice(start, cursor),
  };
}

async function builtIns(): Promise<{ name: string; signature: string; doc: string }[]> {
  const [{ BUILT_INS }, { signatureOf }] = [
    await import('../../spark/embedded/functions/registry.js'),
    await import('../../spark/embedded/functions/arguments.js'),
  ];
  return [...BUILT_INS]
    .filter(([name, { internal }]) => !internal && /^\w+$/.test(name))
    .map(([name, definition]) => ({ name, signature: signatureOf(name, definition), doc: definition.doc }))
    .sort((left, right) => left.name.localeCompare(right.name));
}

export function columnMatches(columns: readonly ColumnListing[], write = quoteIfNeeded): Match[] {
  // JupyterLab shows a match's type beside it, and not its signature.
  return columns.map(({ name, type }) => ({
    text: write(name),
    type: /^[a-z_]+/.exec(type)?.[0] ?? 'column',
    signature: type,
  }));
}

export function tableMatches(tables: readonly Omit<TableListing, 'columns'>[]): Match[] {
  return tables.map(({ name, database }) => ({
    text: (database ? `${database}.` : '') + quoteIfNeeded(name),
    type: 'table',
  }));
}

/** The table that a qualifier means: by an alias, or by its own name. */
function tableCalled(qualifier: string, statement: string, tables: readonly TableListing[]): TableListing | undefined {
  const names = namesIn(statement.replace(new RegExp(String.raw`${NAME}\.${NAME}?`, 'gu'), ' ')).filter(
    (name) => name !== 'as',
  );
  const named = (name: string | undefined): TableListing | undefined =>
    tables.find((table) => table.name.toLowerCase() === name);
  return (
    names.map((name, index) => (name === qualifier ? named(names[index - 1]) : undefined)).find(Boolean) ??
    named(qualifier)
  );
}

export interface SqlContext extends SqlCatalog {
  /** The columns of the frame that an expression is given to. A whole statement has none. */
  readonly columns?: readonly ColumnListing[];
  /** The variables that `:name` may stand for. */
  readonly variables?: readonly string[];
}

export async function completeSql(sql: string, cursor: number, context: SqlContext): Promise<Completion> {
  const offer = (candidates: readonly Match[]): Completion => {
    const found = completing(sql.slice(0, cursor), TYPED_NAME, candidates, true);
    // An editor that closes brackets has already put in the second backtick.
    return sql[found.start] === '`' && sql[cursor] === '`' ? { ...found, end: cursor + 1 } : found;
  };
  if (withoutInert(`${sql.slice(0, cursor)}x`).endsWith('\0')) return offer([]);
  const { whole, before } = statementAt(sql, cursor);
  const typed = sql.slice(offer([]).start, cursor);
  const lead = before.slice(0, before.length - typed.length);
  if (/(?<!:):$/.test(lead)) return offer((context.variables ?? []).map((text) => ({ text, type: 'instance' })));
  const isInFunction = /\b(extract|trim|substring|overlay)\s*\([^()]*$|\bDISTINCT\s+FROM\s*$/i.test(lead);
  if (!context.columns && BEFORE_TABLE.test(lead) && !isInFunction) {
    const common = [...whole.matchAll(new RegExp(String.raw`(${NAME})\s+AS\s*\(`, 'giu'))].map(([, name]) => ({
      name: name.replaceAll('`', ''),
    }));
    return offer(tableMatches([...common, ...context.tables]));
  }
  const mentioned = new Set(namesIn(whole));
  const columns =
    context.columns ??
    context.tables.flatMap((table) => (mentioned.has(table.name.toLowerCase()) ? table.columns : []));
  const qualifier = QUALIFIER.exec(lead)?.[1];
  const inDatabase = context.tables.filter(({ database }) => qualifier && database === unquoted(qualifier));
  if (inDatabase.length > 0) return offer(tableMatches(inDatabase.map(({ name }) => ({ name }))));
  if (qualifier)
    return offer(columnMatches(tableCalled(unquoted(qualifier), whole, context.tables)?.columns ?? columns));
  const aliases = [...whole.matchAll(/\bAS\s+([\p{L}_][\p{L}\p{N}_]*)\s*(?=,|FROM\b)/giu)].map(([, name]) => ({
    name,
    type: '',
  }));
  const own = columnMatches([...columns, ...aliases.filter(({ name }) => name !== typed)]);
  // With nothing typed, hundreds of functions would bury the columns.
  if (typed.startsWith('`') || (typed === '' && own.length > 0)) return offer(own);
  const isUpper = !/\p{Ll}/u.test(typed);
  const keywords = KEYWORDS.map((word) => ({ text: isUpper ? word : word.toLowerCase(), type: 'keyword' }));
  if (!context.columns && lead.trim() === '') return offer(keywords);
  const functions = [...context.functions.map((name) => ({ name, signature: '' })), ...(await builtIns())].map(
    ({ name, signature }) => ({ text: name, type: 'function', signature }),
  );
  return offer([...own, ...(isUpper ? [...keywords, ...functions] : [...functions, ...keywords])]);
}

/** Describes the column, table or function at the cursor, or else the function whose arguments it is in. */
export async function inspectSql(
  sql: string,
  cursor: number,
  { tables, columns }: SqlContext,
): Promise<string | undefined> {
  const end = cursor + /^[\p{L}\p{N}_]*/u.exec(sql.slice(cursor))![0].length;
  const { whole, before } = statementAt(sql, end);
  const word = /[\p{L}\p{N}_]*$/u.exec(before.slice(-200))![0].toLowerCase();
  const isNamed = ({ name }: { name: string }): boolean => name.toLowerCase() === word;
  if (!/^\s*\(/.test(sql.slice(end))) {
    const table = tables.find(isNamed);
    if (table) return [table.name, ...table.columns.map(({ name, type }) => `  ${name}: ${type}`)].join('\n');
    const mentioned = new Set(namesIn(whole));
    const column = (
      columns ?? tables.flatMap((each) => (mentioned.has(each.name.toLowerCase()) ? each.columns : []))
    ).find(isNamed);
    if (column) return `${column.name}: ${column.type}`;
  }
  let open = before;
  while (/\([^()]*\)/.test(open)) open = open.replace(/\([^()]*\)/g, ' _');
  const functions = await builtIns();
  const called = /(\w+)\s*\([^(]*$/.exec(open)?.[1].toLowerCase();
  const found = functions.find(isNamed) ?? functions.find(({ name }) => name === called);
  return found && `${found.signature}\n\n${found.doc}`;
}
