import { type Command, type CreateView, isCommand, parseCommand } from '../parser/statements.js';
import { SparkError } from '../plan/errors.js';
import type { Relation, SqlArguments, View } from '../plan/relation.js';
import { quoteName, structOf } from '../plan/types.js';
import { framePlan } from './frame-plans.js';
import type { Runtime } from './runtime.js';

/** The view exists at once, for the next line to use. If its query then proves wrong, the one before it is put back. */
function createView({ name, query, columns, replace }: CreateView, runtime: Runtime): Promise<void> {
  const { views } = runtime;
  const previous = views.get(name);
  const view: View = { kind: 'query', name, text: query, columns };
  views.add(view, replace);
  const plan = framePlan({ kind: 'table', name: [name] }, runtime);
  return runtime.startCommand(async (engine) => {
    try {
      await engine.schema(plan);
    } catch (error) {
      if (views.get(name) === view) views.drop(name);
      if (previous && !views.get(name)) views.add(previous, false);
      throw error;
    }
  });
}

function start(command: Command, runtime: Runtime): Promise<void> {
  if (command.kind === 'createView') return createView(command, runtime);
  if (runtime.views.drop(command.name) || command.ifExists) return Promise.resolve();
  throw new SparkError('TABLE_OR_VIEW_NOT_FOUND', `There is no view ${quoteName(command.name)}.`);
}

/** The plan of a statement's result. A command starts here, and its result waits for it. */
export function planStatement(text: string, args: SqlArguments | undefined, runtime: Runtime): Relation {
  if (!isCommand(text)) return { kind: 'sql', text, args };
  let done: Promise<void>;
  try {
    done = start(parseCommand(text), runtime);
  } catch (error) {
    done = runtime.startCommand(() => Promise.reject(error as Error));
  }
  return { kind: 'rows', source: { schema: () => done.then(() => structOf([])), batches: () => [] } };
}
