import { type Expression, STAR, type SortOrder, alias, column } from '../plan/expression.js';
import type { Relation } from '../plan/relation.js';
import type { Cursor } from './cursor.js';
import { readDirection, readItem } from './items.js';
import { readExpression } from './operators.js';
import { readPivot, readUnpivot } from './pivots.js';
import { readOrganization, readQueryPrimary, readSelect, readSetOperation } from './queries.js';
import { readJoin, readSample } from './tables.js';

function readAggregate(cursor: Cursor, input: Relation): Relation {
  const orders: SortOrder[] = [];
  const readColumn = (): Expression => {
    const item = readItem(cursor);
    if (cursor.sees('ASC') || cursor.sees('DESC'))
      orders.push(readDirection(cursor, item.kind === 'alias' ? column(item.names[0]) : item));
    return item;
  };
  const aggregates = cursor.sees('GROUP', 'BY') ? [] : cursor.list(readColumn);
  const keys = cursor.accept('GROUP', 'BY') ? cursor.list(readColumn) : [];
  const aggregate: Relation = { kind: 'aggregate', input, keys, aggregates };
  return orders.length > 0 ? { kind: 'sort', input: aggregate, orders } : aggregate;
}

function readAssignments(cursor: Cursor, source: Relation): Relation {
  let input = source;
  do {
    const name = cursor.name();
    cursor.expect('=');
    input = { kind: 'withColumns', input, columns: [alias(readExpression(cursor), name)], onlyReplaces: true };
  } while (cursor.accept(','));
  return input;
}

/** Reads one step of Spark's pipe syntax, after its `|>`. */
export function readPipeOperator(cursor: Cursor, input: Relation): Relation {
  if (cursor.sees('SELECT')) return readSelect(cursor, input);
  if (cursor.accept('EXTEND')) return { kind: 'select', input, items: [STAR, ...cursor.list(() => readItem(cursor))] };
  if (cursor.accept('SET')) return readAssignments(cursor, input);
  if (cursor.accept('DROP'))
    return { kind: 'select', input, items: [{ kind: 'star', except: cursor.list(() => cursor.dottedName()) }] };
  if (cursor.accept('AS')) return { kind: 'named', input, name: cursor.name() };
  if (cursor.accept('WHERE')) return { kind: 'filter', input, condition: readExpression(cursor) };
  if (cursor.accept('AGGREGATE')) return readAggregate(cursor, input);
  const step =
    readSetOperation(cursor, input, ['UNION', 'INTERSECT', 'EXCEPT', 'MINUS'], () => readQueryPrimary(cursor)) ??
    readJoin(cursor, input) ??
    readPivot(cursor, input) ??
    readUnpivot(cursor, input) ??
    readSample(cursor, input) ??
    readOrganization(cursor, input);
  if (step === input) throw cursor.unexpected('a pipe operator');
  return step;
}
