import { unsupported } from '../plan/errors.js';
import type { Call } from '../plan/expression.js';
import { randomSeed } from '../plan/random.js';
import type { JoinType, Relation } from '../plan/relation.js';
import { readCall } from './calls.js';
import type { Cursor } from './cursor.js';
import { seesAlias } from './items.js';
import { readExpression } from './operators.js';
import { readPivot, readUnpivot } from './pivots.js';
import { valuesOfRow } from './primaries.js';
import { readQuery, seesBracketedQuery } from './queries.js';

const NEVER_TABLE_ALIASES = new Set([
  'JOIN',
  'INNER',
  'CROSS',
  'LEFT',
  'RIGHT',
  'FULL',
  'SEMI',
  'ANTI',
  'NATURAL',
  'ON',
  'USING',
  'PIVOT',
  'UNPIVOT',
  'TABLESAMPLE',
]);

const JOIN_TYPES: readonly (readonly [JoinType, ...string[]])[] = [
  ['inner'],
  ['inner', 'INNER'],
  ['cross', 'CROSS'],
  ['left', 'LEFT'],
  ['left', 'LEFT', 'OUTER'],
  ['right', 'RIGHT'],
  ['right', 'RIGHT', 'OUTER'],
  ['full', 'FULL'],
  ['full', 'FULL', 'OUTER'],
  ['semi', 'SEMI'],
  ['semi', 'LEFT', 'SEMI'],
  ['anti', 'ANTI'],
  ['anti', 'LEFT', 'ANTI'],
];

function readTableAlias(cursor: Cursor, input: Relation): Relation {
  const first = cursor.peek();
  if (!cursor.accept('AS') && (!seesAlias(cursor) || NEVER_TABLE_ALIASES.has(first.key))) return input;
  const name = cursor.name();
  const columns =
    cursor.sees('(') && !seesBracketedQuery(cursor) ? cursor.bracketedList(() => cursor.name()) : undefined;
  return { kind: 'named', input, name, columns, origin: cursor.originFrom(first) };
}

export function readTableName(cursor: Cursor): Relation {
  const first = cursor.peek();
  return { kind: 'table', name: cursor.dottedName(), origin: cursor.originFrom(first) };
}

export function readValues(cursor: Cursor): Relation {
  const first = cursor.next();
  const rows = cursor.list(() => valuesOfRow(readExpression(cursor)));
  return readTableAlias(cursor, { kind: 'values', rows, origin: cursor.originFrom(first) });
}

function readFunction(cursor: Cursor): Call {
  const first = cursor.peek();
  const call = readCall(cursor, cursor.dottedName(), first);
  if (call.kind !== 'call')
    throw cursor.error('PARSE_SYNTAX_ERROR', 'Expected a function that makes rows, such as explode.', first);
  return call;
}

export function readSample(cursor: Cursor, input: Relation): Relation | undefined {
  const first = cursor.peek();
  if (!cursor.accept('TABLESAMPLE', '(')) return undefined;
  let fraction: number;
  if (cursor.accept('BUCKET')) {
    const bucket = cursor.integer();
    cursor.expect('OUT', 'OF');
    fraction = bucket / cursor.integer();
    if (cursor.sees('ON')) throw unsupported('TABLESAMPLE (BUCKET … ON …)');
  } else if (cursor.peek().kind === 'number' && cursor.peek(1).key === 'PERCENT') {
    fraction = Number(cursor.next().value) / 100;
    cursor.next();
  } else {
    const limit = readExpression(cursor);
    cursor.expect('ROWS', ')');
    return { kind: 'limit', input, limit };
  }
  cursor.expect(')');
  if (!(fraction >= 0 && fraction <= 1))
    throw cursor.error('INVALID_TABLESAMPLE_FRACTION', 'A sample takes from 0 to 100 percent.', first);
  const seed = cursor.accept('REPEATABLE') ? cursor.inBrackets(() => cursor.integer()) : randomSeed();
  return { kind: 'sample', input, lower: 0, upper: fraction, withReplacement: false, seed };
}

function readTablePrimary(cursor: Cursor): Relation {
  if (cursor.sees('VALUES') && cursor.peek(1).kind !== 'end') return readValues(cursor);
  let table: Relation;
  if (seesBracketedQuery(cursor))
    table = {
      kind: 'named',
      input: cursor.inBrackets(() => readQuery(cursor)),
      name: '__auto_generated_subquery_name',
    };
  else if (cursor.sees('(')) table = cursor.inBrackets(() => readJoinedTable(cursor));
  else if (cursor.peek(1).key === '(') table = { kind: 'tableFunction', call: readFunction(cursor) };
  else table = readTableName(cursor);
  if (['VERSION', 'TIMESTAMP'].some((word) => cursor.sees(word, 'AS', 'OF'))) throw unsupported('time travel (AS OF)');
  return readTableAlias(cursor, readSample(cursor, table) ?? table);
}

/** Reads a join onto `left`, if one comes next. */
export function readJoin(cursor: Cursor, left: Relation): Relation | undefined {
  const first = cursor.peek();
  const natural = cursor.accept('NATURAL');
  const [type] = JOIN_TYPES.find(([, ...words]) => cursor.accept(...words, 'JOIN')) ?? [];
  if (!type && natural) throw cursor.unexpected('JOIN');
  if (!type) return undefined;
  const lateral = cursor.accept('LATERAL');
  const join = {
    kind: 'join',
    type,
    left,
    lateral,
    origin: cursor.originFrom(first),
    right: readTablePrimary(cursor),
  } as const;
  if (natural) return { ...join, using: 'natural' };
  if (cursor.accept('USING')) return { ...join, using: cursor.bracketedList(() => cursor.name()) };
  return cursor.accept('ON') ? { ...join, condition: readExpression(cursor) } : join;
}

function readExtensions(cursor: Cursor, first: Relation): Relation {
  for (let table = first; ;) {
    const reshaped = readPivot(cursor, table) ?? readUnpivot(cursor, table);
    const extended = reshaped ? readTableAlias(cursor, reshaped) : readJoin(cursor, table);
    if (!extended) return table;
    table = extended;
  }
}

function readJoinedTable(cursor: Cursor): Relation {
  return readExtensions(cursor, readTablePrimary(cursor));
}

export function readLateralViews(cursor: Cursor, source: Relation): Relation {
  let input = source;
  while (cursor.accept('LATERAL', 'VIEW')) {
    const outer = cursor.accept('OUTER');
    const generator = readFunction(cursor);
    const name = cursor.sees('AS') ? '' : cursor.name();
    const named = cursor.accept('AS') || (seesAlias(cursor) && !NEVER_TABLE_ALIASES.has(cursor.peek().key));
    input = {
      kind: 'lateralView',
      input,
      generator,
      outer,
      name,
      columns: named ? cursor.list(() => cursor.name()) : [],
    };
  }
  return input;
}

/** Reads what follows FROM. A comma binds no looser than JOIN, as in Spark. */
export function readFrom(cursor: Cursor): Relation {
  let left = readJoinedTable(cursor);
  while (cursor.accept(',')) {
    const lateral = cursor.accept('LATERAL');
    left = readExtensions(cursor, { kind: 'join', type: 'inner', left, right: readTablePrimary(cursor), lateral });
  }
  return readExtensions(cursor, readLateralViews(cursor, left));
}
