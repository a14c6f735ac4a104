import type { Expression } from '../plan/expression.js';
import type { Relation, Unpivot } from '../plan/relation.js';
import type { Cursor } from './cursor.js';
import { readItem } from './items.js';
import { readPrimary } from './primaries.js';

export function readPivot(cursor: Cursor, input: Relation): Relation | undefined {
  if (!cursor.accept('PIVOT', '(')) return undefined;
  const aggregates = cursor.list(() => readItem(cursor));
  cursor.expect('FOR');
  const column = readPrimary(cursor);
  cursor.expect('IN');
  const values = cursor.bracketedList(() => readItem(cursor));
  cursor.expect(')');
  return { kind: 'pivot', input, column, values, aggregates };
}

function readGroup(cursor: Cursor): NonNullable<Unpivot['groups']>[number] {
  const readColumn = (): Expression => {
    const first = cursor.peek();
    return { kind: 'column', name: cursor.dottedName(), origin: cursor.originFrom(first) };
  };
  const columns = cursor.sees('(') ? cursor.bracketedList(readColumn) : [readColumn()];
  return { columns, label: cursor.accept('AS') || cursor.seesName() ? cursor.name() : undefined };
}

export function readUnpivot(cursor: Cursor, input: Relation): Relation | undefined {
  if (!cursor.accept('UNPIVOT')) return undefined;
  const includeNulls = cursor.accept('INCLUDE', 'NULLS');
  cursor.accept('EXCLUDE', 'NULLS');
  return cursor.inBrackets((): Relation => {
    const valueColumns = cursor.sees('(') ? cursor.bracketedList(() => cursor.name()) : [cursor.name()];
    cursor.expect('FOR');
    const nameColumn = cursor.name();
    cursor.expect('IN');
    return {
      kind: 'unpivot',
      input,
      groups: cursor.bracketedList(() => readGroup(cursor)),
      nameColumn,
      valueColumns,
      includeNulls,
    };
  });
}
