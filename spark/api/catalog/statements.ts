import { output } from '../../../display/output.js';
import { type Statement, isCommand, parseCommand } from '../../parser/statements.js';
import { expandIdentifiers, substituteVariables } from '../../parser/substitution.js';
import { SparkError, illegalArgument } from '../../plan/errors.js';
import { STAR, call } from '../../plan/expression.js';
import type { Relation, Sql, SqlArguments } from '../../plan/relation.js';
import { isSecret, shownValue } from '../../plan/secrets.js';
import { CATALOG, DEFAULT_DATABASE, databasesFor, noSuchDatabase, tableName } from '../../plan/table-names.js';
import { BOOLEAN, STRING, type StructType, field, quoteName, sameName, structOf } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { isForServer, onServer } from '../cluster/statements.js';
import { framePlan } from '../frame-plans.js';
import type { Runtime } from '../runtime.js';
import type { SparkSession } from '../session.js';
import { type Remainder, changedTable, createView, drop } from './definitions.js';
import { insert } from './insert.js';
import { describeColumn, listFunctions, listTables, matching, partitionColumns } from './listings.js';

/** The rows that a command answers with. */
export interface Answer {
  readonly schema: StructType;
  readonly rows: readonly (readonly Value[])[];
}

function answer(names: readonly string[], rows: Answer['rows']): Answer {
  return {
    schema: structOf(names.map((name) => field(name, name === 'isTemporary' ? BOOLEAN : STRING, name === 'comment'))),
    rows,
  };
}

const done: Remainder = () => Promise.resolve();

function show({ what, database, pattern }: Statement & { kind: 'show' }, runtime: Runtime): Remainder<Answer> {
  return async (engine) => {
    if (what === 'DATABASES')
      return answer(
        ['namespace'],
        matching([{ name: DEFAULT_DATABASE }], pattern).map(({ name }) => [name]),
      );
    if (what === 'CATALOGS')
      return answer(
        ['catalog'],
        matching([{ name: CATALOG }], pattern).map(({ name }) => [name]),
      );
    if (what === 'FUNCTIONS' || what === 'USER FUNCTIONS') {
      return answer(
        ['function'],
        (await listFunctions(runtime, engine, pattern))
          .filter(({ isRegistered }) => isRegistered || what === 'FUNCTIONS')
          .map(({ name }) => [name]),
      );
    }
    const listed = (await listTables(runtime, engine, database, pattern)).filter(
      ({ isView }) => isView || what === 'TABLES',
    );
    return answer(
      ['namespace', what === 'TABLES' ? 'tableName' : 'viewName', 'isTemporary'],
      listed.map((entry) => [entry.database, entry.name.toLowerCase(), entry.database !== DEFAULT_DATABASE]),
    );
  };
}

function describe(plan: Relation, name: readonly string[] | undefined, runtime: Runtime): Remainder<Answer> {
  return async (engine) => {
    const rows = (await engine.schema(plan)).fields.map(describeColumn);
    const partitions = name ? await partitionColumns(runtime, engine, name) : [];
    const headings =
      partitions.length > 0
        ? [
            ['# Partition Information', '', ''],
            ['# col_name', 'data_type', 'comment'],
          ]
        : [];
    return answer(
      ['col_name', 'data_type', 'comment'],
      [...rows, ...headings, ...rows.filter(([column]) => partitions.includes(column.toLowerCase()))],
    );
  };
}

function showColumns(plan: Relation): Remainder<Answer> {
  return async (engine) =>
    answer(
      ['col_name'],
      (await engine.schema(plan)).fields.map(({ name }) => [name]),
    );
}

function explain(plan: Relation): Remainder<Answer> {
  return async (engine) => answer(['plan'], [[await engine.explain(plan)]]);
}

function checkExists(plan: Relation): Remainder {
  return async (engine) => void (await engine.schema(plan));
}

function describeFunction([name]: readonly string[], runtime: Runtime): Remainder<Answer> {
  return async (engine) => {
    const found = (await listFunctions(runtime, engine)).find((candidate) => sameName(candidate.name, name));
    if (!found) throw new SparkError('UNRESOLVED_ROUTINE', `There is no function ${quoteName(name)}.`);
    return answer(
      ['function_desc'],
      [[`Function: ${found.name}`], [`Usage: ${found.signature} - ${found.description}`]],
    );
  };
}

function set({ key, value }: Statement & { kind: 'set' }, { settings }: Runtime): Remainder<Answer> {
  if (key !== undefined && value !== undefined) settings.set(key, value);
  const entries = key === undefined ? settings.entries().sort() : [[key, settings.get(key) ?? '<undefined>']];
  const shown = answer(
    ['key', 'value'],
    entries.map(([name, text]) => [
      name,
      isSecret(name, text) ? '*********(redacted)' : key === undefined ? shownValue(name, text) : text,
    ]),
  );
  return () => Promise.resolve(shown);
}

function cache({ name, query, isLazy }: Statement & { kind: 'cache' }, session: SparkSession): Remainder {
  const { runtime } = session;
  const created =
    query === undefined
      ? done
      : createView({ kind: 'createView', name, lifetime: 'temporary', mode: 'error', source: query }, runtime);
  session.catalog.setCached(name, true);
  const input = framePlan({ kind: 'table', name }, runtime);
  return async (engine) => {
    await created(engine);
    const { batches } = await engine.execute({ kind: 'aggregate', input, keys: [], aggregates: [call('count', STAR)] });
    if (!isLazy) for await (const { length } of batches) if (length > 0) break;
  };
}

/** Makes a statement's effect on the client at once, and gives the rest. */
function begin(statement: Statement, args: SqlArguments | undefined, session: SparkSession): Remainder<Answer | void> {
  const { runtime, catalog } = session;
  const queryPlan = (text: string): Relation => framePlan({ kind: 'sql', text, args }, runtime);
  const tablePlan = (name: readonly string[]): Relation => framePlan({ kind: 'table', name }, runtime);
  switch (statement.kind) {
    case 'createView':
      return createView(statement, runtime);
    case 'createTable': {
      const { source, partitionBy, mode } = statement;
      const name = changedTable([DEFAULT_DATABASE, tableName(statement.name)], runtime);
      const given = typeof source === 'string' ? queryPlan(source) : structOf(source);
      return (engine) => engine.run({ kind: 'createTable', name, source: given, partitionBy, mode });
    }
    case 'insert':
      return insert(statement, queryPlan(statement.query), runtime);
    case 'drop':
      return drop(statement.what, statement.name, statement.ifExists, runtime);
    case 'truncate': {
      const name = changedTable(statement.name, runtime);
      return (engine) => engine.run({ kind: 'truncateTable', name, ifExists: false });
    }
    case 'show':
      return show(statement, runtime);
    case 'showColumns':
      return showColumns(tablePlan(statement.name));
    case 'describeTable':
      return describe(tablePlan(statement.name), statement.name, runtime);
    case 'describeQuery':
      return describe(queryPlan(statement.query), undefined, runtime);
    case 'describeFunction':
      return describeFunction(statement.name, runtime);
    case 'explain':
      return explain(queryPlan(statement.query));
    case 'set':
      return set(statement, runtime);
    case 'reset':
      for (const key of statement.key === undefined
        ? runtime.settings.entries().map(([name]) => name)
        : [statement.key])
        runtime.settings.unset(key);
      return done;
    case 'cache':
      return cache(statement, session);
    case 'uncache':
    case 'refresh': {
      const wasCached = catalog.setCached(statement.name, false);
      if (statement.kind === 'refresh' && wasCached) catalog.setCached(statement.name, true);
      return statement.kind === 'uncache' && statement.ifExists ? done : checkExists(tablePlan(statement.name));
    }
    case 'clearCache':
      catalog.clearCache();
      return done;
    case 'use':
      if (!databasesFor([...statement.name, '']).includes(DEFAULT_DATABASE))
        throw noSuchDatabase(statement.name.join('.'));
      return done;
  }
}

function variable(name: string, { settings }: Runtime): string {
  const value = name.startsWith('env:') ? process.env[name.slice(4)] : settings.get(name);
  if (value !== undefined && isSecret(name, value))
    throw illegalArgument(`\${${name}} is a secret, and cannot go into SQL.`);
  if (value === undefined)
    output().notice(
      `As in Spark, \${${name}} in SQL stands for a setting. There is none, so it is empty. Pass a value as :name.`,
    );
  return value ?? '';
}

/** The plan of a statement's result. A command starts here, and its result waits for it. */
export function planStatement(written: string, args: SqlArguments | undefined, session: SparkSession): Relation {
  let remainder: Remainder<Answer | void>;
  try {
    const text = expandIdentifiers(
      substituteVariables(written, (name) => variable(name, session.runtime)),
      args,
    );
    const { runtime } = session;
    if (runtime.isCluster && isForServer(text, runtime))
      remainder = onServer(framePlan({ kind: 'sql', text, args }, runtime) as Sql);
    else if (isCommand(text)) remainder = begin(parseCommand(text), args, session);
    else return { kind: 'sql', text, args };
  } catch (error) {
    remainder = () => Promise.reject(error as Error);
  }
  const outcome = session.runtime.startCommand(async (engine) => (await remainder(engine)) ?? answer([], []));
  const source = {
    schema: async () => (await outcome).schema,
    async *batches() {
      const { schema, rows } = await outcome;
      yield { length: rows.length, columns: schema.fields.map((_, index) => rows.map((row) => row[index])) };
    },
  };
  return { kind: 'rows', source };
}
