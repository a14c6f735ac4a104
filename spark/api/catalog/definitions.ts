import type { CreateViewStatement } from '../../parser/definitions.js';
import type { Engine } from '../../plan/engine.js';
import { SparkError } from '../../plan/errors.js';
import { FileOptions } from '../../plan/files.js';
import type { Relation, View } from '../../plan/relation.js';
import { DEFAULT_DATABASE, GLOBAL_TEMP, tableName } from '../../plan/table-names.js';
import { quoteName, sameName, structOf } from '../../plan/types.js';
import { framePlan } from '../frame-plans.js';
import type { Runtime } from '../runtime.js';

/** What is left of a statement once its effect on the client has been made. */
export type Remainder<Outcome = void> = (engine: Engine) => Promise<Outcome>;

function viewOf({ name: parts, lifetime, source, columns }: CreateViewStatement, runtime: Runtime): View {
  if (lifetime !== 'lasting' && parts.length > 1)
    throw new SparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', "A temporary view's name has no database.");
  const place =
    lifetime === 'lasting'
      ? ({ database: DEFAULT_DATABASE, name: tableName(parts) } as const)
      : ({ database: lifetime === 'global' ? GLOBAL_TEMP : '', name: parts[0] } as const);
  if (typeof source === 'string')
    return { ...place, kind: 'query', text: source, zone: runtime.settings.zone, columns };
  const options = new FileOptions().with(source.options);
  const read: Relation = {
    kind: 'read',
    format: source.format,
    options,
    paths: [options.text('path') ?? ''],
    schema: source.fields && structOf(source.fields),
  };
  return { ...place, kind: 'frame', plan: framePlan(read, runtime) };
}

/** The view exists at once, for the next line to use. If its query then proves wrong, the one before it is put back. */
export function createView(statement: CreateViewStatement, runtime: Runtime): Remainder {
  const { views } = runtime;
  const view = viewOf(statement, runtime);
  const previous = views.occupant(view);
  if (previous && statement.mode === 'ignore') return () => Promise.resolve();
  views.add(view, statement.mode === 'overwrite');
  const plan = framePlan({ kind: 'table', name: view.database ? [view.database, view.name] : [view.name] }, runtime);
  return async (engine) => {
    try {
      if (view.database === DEFAULT_DATABASE && (await engine.tables()).some(({ name }) => name === view.name)) {
        throw new SparkError(
          'TABLE_OR_VIEW_ALREADY_EXISTS',
          `${quoteName(view.name)} is a table. Drop it, or choose another name.`,
        );
      }
      const { fields } = await engine.schema(plan);
      const repeated = fields.find(
        ({ name }, index) => view.kind === 'query' && fields.findIndex((other) => sameName(other.name, name)) < index,
      );
      if (repeated)
        throw new SparkError(
          'COLUMN_ALREADY_EXISTS',
          `The view would have two columns called ${quoteName(repeated.name)}.`,
        );
    } catch (error) {
      if (views.occupant(view) === view && views.drop(view) && previous) views.add(previous, false);
      throw error;
    }
  };
}

/** The name of the table that a statement changes. */
export function changedTable(name: readonly string[], runtime: Runtime): string {
  if (runtime.views.get(name))
    throw new SparkError(
      'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE',
      `${quoteName(name.join('.'))} is a view, and only a table can be changed.`,
    );
  return tableName(name);
}

/** DROP TABLE removes a temporary view too, as in Spark. */
export function drop(what: 'TABLE' | 'VIEW', parts: readonly string[], ifExists: boolean, runtime: Runtime): Remainder {
  const view = runtime.views.get(parts);
  const wrongKind = (): Error =>
    new SparkError(
      'WRONG_COMMAND_FOR_OBJECT_TYPE',
      `${quoteName(parts.join('.'))} is not a ${what.toLowerCase()}. Use DROP ${what === 'TABLE' ? 'VIEW' : 'TABLE'}.`,
    );
  if (view?.database === DEFAULT_DATABASE && what === 'TABLE') throw wrongKind();
  if (view && runtime.views.drop(view)) return () => Promise.resolve();
  return async (engine) => {
    const name = parts.at(-1)!.toLowerCase();
    const exists = (await engine.tables()).some((table) => table.name === name);
    if (exists && what === 'VIEW') throw wrongKind();
    if (exists) await engine.run({ kind: 'dropTable', name: tableName(parts), ifExists });
    else if (!ifExists)
      throw new SparkError(
        'TABLE_OR_VIEW_NOT_FOUND',
        `There is no ${what.toLowerCase()} ${quoteName(parts.join('.'))}.`,
      );
  };
}
