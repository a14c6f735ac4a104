import { DECLARED_TEXT_TYPE, type FunctionInfo } from '../../plan/command.js';
import type { Engine } from '../../plan/engine.js';
import { DEFAULT_DATABASE, type Database, databasesFor, noSuchDatabase } from '../../plan/table-names.js';
import { type StructField, simpleString } from '../../plan/types.js';
import type { Runtime } from '../runtime.js';

export interface Listed {
  readonly database: Database;
  readonly name: string;
  readonly isView: boolean;
}

function choiceExpression(choice: string): RegExp | undefined {
  try {
    return new RegExp(`^(?:${choice.replaceAll('*', '.*')})$`, 'is');
  } catch {
    return undefined;
  }
}

/** Spark's patterns for SHOW: regular expressions parted by `|`, in which `*` is any text. A malformed one matches nothing. */
export function matching<Item extends { readonly name: string }>(items: readonly Item[], pattern = '*'): Item[] {
  const choices = pattern.trim().split('|').map(choiceExpression);
  return items
    .filter(({ name }) => choices.some((choice) => choice?.test(name)))
    .sort((left, right) => (left.name.toLowerCase() < right.name.toLowerCase() ? -1 : 1));
}

/** A database's tables and views, and then the temporary views. */
export async function listTables(
  runtime: Runtime,
  engine: Engine,
  database: readonly string[] = [DEFAULT_DATABASE],
  pattern?: string,
): Promise<Listed[]> {
  const [wanted] = databasesFor([...database, '']);
  if (!wanted) throw noSuchDatabase(database.join('.'));
  const tables = (await engine.tables()).map(({ name }): Listed => ({
    database: DEFAULT_DATABASE,
    name,
    isView: false,
  }));
  const all = [
    ...tables,
    ...runtime.views.all().map((view): Listed => ({ database: view.database, name: view.name, isView: true })),
  ];
  return [wanted, ''].flatMap((place) =>
    matching(
      all.filter((entry) => entry.database === place),
      pattern,
    ),
  );
}

export async function listFunctions(
  runtime: Runtime,
  engine: Engine,
  pattern?: string,
): Promise<(FunctionInfo & { isRegistered: boolean })[]> {
  const registered = [...runtime.functions].map(([name, { returnType }]) => ({
    name,
    signature: `${name}(…)`,
    description: `A JavaScript UDF that gives ${simpleString(returnType)}.`,
    isRegistered: true,
  }));
  const builtIn = (await engine.functions())
    .filter(({ name }) => !runtime.functions.has(name))
    .map((info) => ({ ...info, isRegistered: false }));
  return matching([...builtIn, ...registered], pattern);
}

export function describeColumn({
  name,
  dataType,
  metadata,
}: StructField): [name: string, type: string, comment: string | null] {
  return [
    name,
    (metadata?.[DECLARED_TEXT_TYPE] as string | undefined) ?? simpleString(dataType),
    (metadata?.comment as string | undefined) ?? null,
  ];
}

/** The partition columns of the table that a name finds, if it finds one. */
export async function partitionColumns(
  runtime: Runtime,
  engine: Engine,
  name: readonly string[],
): Promise<readonly string[]> {
  const table = runtime.views.get(name)
    ? undefined
    : (await engine.tables()).find((candidate) => candidate.name === name.at(-1)!.toLowerCase());
  return table?.partitionBy.map((column) => column.toLowerCase()) ?? [];
}
