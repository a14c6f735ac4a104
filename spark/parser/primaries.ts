import { type Expression, type Star, call, literal } from '../plan/expression.js';
import { BOOLEAN, STRING, VOID } from '../plan/types.js';
import { readCall } from './calls.js';
import type { Cursor } from './cursor.js';
import { readItem } from './items.js';
import { readNumber, readTypedLiteral } from './literals.js';
import { readExpression } from './operators.js';
import { readQuery, seesBracketedQuery } from './queries.js';

const CONSTANTS = new Map([
  ['NULL', literal(null, VOID)],
  ['TRUE', literal(true, BOOLEAN)],
  ['FALSE', literal(false, BOOLEAN)],
]);

function readCase(cursor: Cursor): Expression {
  const first = cursor.next();
  const subject = cursor.sees('WHEN') ? undefined : readExpression(cursor);
  const args: Expression[] = [];
  do {
    cursor.expect('WHEN');
    const test = readExpression(cursor);
    cursor.expect('THEN');
    args.push(subject ? call('=', subject, test) : test, readExpression(cursor));
  } while (cursor.sees('WHEN'));
  if (cursor.accept('ELSE')) args.push(readExpression(cursor));
  cursor.expect('END');
  return { kind: 'call', name: 'when', args, origin: cursor.originFrom(first) };
}

function readStar(cursor: Cursor, target?: string[]): Star {
  const first = cursor.next();
  const excepts = cursor.sees('EXCEPT', '(') && !seesBracketedQuery(cursor, 1) && cursor.accept('EXCEPT');
  const except = excepts ? cursor.bracketedList(() => cursor.dottedName()) : undefined;
  return { kind: 'star', target, except, origin: cursor.originFrom(first) };
}

function seesLambda(cursor: Cursor): boolean {
  if (cursor.seesName()) return cursor.peek(1).key === '->';
  let ahead = 1;
  while (cursor.seesName(ahead) && cursor.peek(ahead + 1).key === ',') ahead += 2;
  return (
    cursor.sees('(') &&
    cursor.seesName(ahead) &&
    cursor.peek(ahead + 1).key === ')' &&
    cursor.peek(ahead + 2).key === '->'
  );
}

function readLambda(cursor: Cursor): Expression {
  const parameters = cursor.sees('(') ? cursor.bracketedList(() => cursor.name()) : [cursor.name()];
  cursor.expect('->');
  return { kind: 'lambda', parameters, body: readExpression(cursor) };
}

function readSubquery(cursor: Cursor, form: 'scalar' | 'exists'): Expression {
  const first = cursor.peek();
  const query = cursor.inBrackets(() => readQuery(cursor));
  return { kind: 'subquery', form, query, values: [], origin: cursor.originFrom(first) };
}

function readBracketed(cursor: Cursor): Expression {
  if (seesBracketedQuery(cursor)) return readSubquery(cursor, 'scalar');
  const first = cursor.next();
  const items = cursor.list(() => readItem(cursor));
  cursor.expect(')');
  if (items.length > 1) return { kind: 'call', name: 'tuple', args: items, origin: cursor.originFrom(first) };
  if (items[0].kind === 'alias')
    throw cursor.error('PARSE_SYNTAX_ERROR', 'An alias cannot stand inside brackets.', first);
  return items[0];
}

/** The values of a row such as `(a, b)`. Anything else is a row of one. */
export function valuesOfRow(row: Expression): readonly Expression[] {
  return row.kind === 'call' && (row.name === 'tuple' || row.name === 'struct') ? row.args : [row];
}

function readNamed(cursor: Cursor): Expression {
  const first = cursor.peek();
  const name = cursor.dottedName();
  if (cursor.sees('(')) return readCall(cursor, name, first);
  if (cursor.sees('.', '*') && cursor.accept('.')) return readStar(cursor, name);
  return { kind: 'column', name, origin: cursor.originFrom(first) };
}

/** Reads what operators apply to: a literal, a name, a call, or something in brackets. */
export function readPrimary(cursor: Cursor): Expression {
  const first = cursor.peek();
  if (first.kind === 'number' || first.key === '-') return readNumber(cursor);
  if (first.kind === 'string') return literal(cursor.string(), STRING);
  if (CONSTANTS.has(first.key)) return CONSTANTS.get(cursor.next().key)!;
  if (first.key === '*') return readStar(cursor);
  if (cursor.accept('?')) return { kind: 'parameter', key: cursor.markers++, origin: cursor.originFrom(first) };
  if (cursor.accept(':')) return { kind: 'parameter', key: cursor.name(), origin: cursor.originFrom(first) };
  if (seesLambda(cursor)) return readLambda(cursor);
  if (first.key === '(') return readBracketed(cursor);
  if (
    first.key === 'CASE' &&
    ![',', ')', 'FROM', 'AS', '=', '.'].includes(cursor.peek(1).key) &&
    cursor.peek(1).kind !== 'end'
  ) {
    return readCase(cursor);
  }
  if (first.key === 'EXISTS' && seesBracketedQuery(cursor, 1) && cursor.accept('EXISTS'))
    return readSubquery(cursor, 'exists');
  if (!cursor.seesName()) throw cursor.unexpected('an expression');
  return readTypedLiteral(cursor) ?? readNamed(cursor);
}
