import { tokenize } from '../../parser/lexer.js';
import { type Statement, isCommand, parseCommand } from '../../parser/statements.js';
import type { Cluster } from '../../plan/cluster.js';
import { SparkError } from '../../plan/errors.js';
import type { Sql } from '../../plan/relation.js';
import { isSecret } from '../../plan/secrets.js';
import type { Value } from '../../plan/values/value.js';
import type { Remainder } from '../catalog/definitions.js';
import type { Answer } from '../catalog/statements.js';
import type { Runtime } from '../runtime.js';

/** Temporary views and settings are the client's. */
function isClients(statement: Statement, { views }: Runtime): boolean {
  switch (statement.kind) {
    case 'createView':
      return statement.lifetime !== 'lasting';
    case 'cache':
    case 'drop':
    case 'uncache':
    case 'refresh':
      return views.get(statement.name) !== undefined || ('query' in statement && statement.query !== undefined);
    case 'set':
      return (
        statement.key === undefined ||
        statement.value !== undefined ||
        !statement.key.startsWith('spark.sql.') ||
        isSecret(statement.key, '')
      );
    default:
      return statement.kind === 'reset' || statement.kind === 'clearCache';
  }
}

/** Whether text is a command that a cluster runs itself. It may start as a query does, as in `WITH … INSERT INTO`. */
export function isForServer(text: string, runtime: Runtime): boolean {
  try {
    if (isCommand(text)) return !isClients(parseCommand(text), runtime);
    return /\b(INSERT (INTO|OVERWRITE)|MERGE INTO|DELETE FROM|UPDATE [^]* SET)\b/.test(
      Array.from(tokenize(text), ({ key }) => key).join(' '),
    );
  } catch (error) {
    if (error instanceof SparkError) return isCommand(text);
    throw error;
  }
}

export function onServer(statement: Sql): Remainder<Answer> {
  return async (engine) => {
    const { schema, batches } = await (engine as Cluster).runStatement(statement);
    const rows: Value[][] = [];
    for await (const { length, columns } of batches)
      for (let row = 0; row < length; row++) rows.push(columns.map((column) => column[row]));
    return { schema, rows };
  };
}
