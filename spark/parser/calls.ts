import { type Call, type Expression, cast, literal } from '../plan/expression.js';
import { STRING } from '../plan/types.js';
import type { Cursor } from './cursor.js';
import { readDataType } from './data-types.js';
import { readItem, readSortOrder } from './items.js';
import type { Token } from './lexer.js';
import { readExpression, readValue } from './operators.js';
import { readWindow } from './windows.js';

type Arguments = Pick<Call, 'name' | 'args' | 'distinct' | 'ignoreNulls'>;

/** Functions whose first argument is a bare unit, as in `timestampadd(HOUR, 1, t)`. */
const UNIT_FUNCTIONS: Readonly<Record<string, string>> = {
  timestampadd: 'timestampadd',
  dateadd: 'timestampadd',
  date_add: 'timestampadd',
  timestampdiff: 'timestampdiff',
  datediff: 'timestampdiff',
  date_diff: 'timestampdiff',
  timediff: 'timestampdiff',
};
const UNITS = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)$/;

/** Keywords that may stand in place of the commas of a function. */
const SEPARATORS = new Map([
  ['substring', ['FROM', 'FOR']],
  ['substr', ['FROM', 'FOR']],
  ['overlay', ['PLACING', 'FROM', 'FOR']],
]);

function readArgument(cursor: Cursor): Expression {
  if (!cursor.seesName() || cursor.peek(1).key !== '=>') return readExpression(cursor);
  const name = cursor.name();
  cursor.next();
  return { kind: 'namedArgument', name, value: readExpression(cursor) };
}

function readTrim(cursor: Cursor): Arguments {
  const side = [')', ','].includes(cursor.peek(1).key) ? undefined : cursor.acceptAny('BOTH', 'LEADING', 'TRAILING');
  const name = side === 'LEADING' ? 'ltrim' : side === 'TRAILING' ? 'rtrim' : 'trim';
  const args = cursor.sees('FROM') || cursor.sees(')') ? [] : cursor.list(() => readExpression(cursor));
  return { name, args: cursor.accept('FROM') ? [...args, readValue(cursor)] : args };
}

function readPosition(cursor: Cursor): Arguments {
  const args = [readValue(cursor)];
  const name = cursor.sees('IN') ? 'locate' : 'position';
  while (cursor.acceptAny('IN', ',')) args.push(readValue(cursor));
  return { name, args };
}

function readPlainArguments(cursor: Cursor, name: string): Arguments {
  const quantified = ![')', ',', '.'].includes(cursor.peek(1).key);
  const distinct = quantified && cursor.acceptAny('DISTINCT', 'ALL') === 'DISTINCT';
  const args = cursor.sees(')') ? [] : cursor.list(() => (name === 'struct' ? readItem(cursor) : readArgument(cursor)));
  const isStandardForm = name === 'substr' && cursor.sees('FROM');
  for (const separator of SEPARATORS.get(name) ?? []) if (cursor.accept(separator)) args.push(readValue(cursor));
  return {
    name: isStandardForm ? 'substring' : name,
    args,
    distinct,
    ignoreNulls: cursor.accept('IGNORE', 'NULLS') || undefined,
  };
}

function readArguments(cursor: Cursor, name: string): Arguments {
  if (name === 'trim') return readTrim(cursor);
  if (name === 'position' && !cursor.sees(')')) return readPosition(cursor);
  if (name === 'extract' && cursor.peek(1).key === 'FROM') {
    const unit = literal(cursor.next().value, STRING);
    cursor.next();
    return { name, args: [unit, readValue(cursor)] };
  }
  const unit = cursor.peek();
  const parsed = readPlainArguments(cursor, name);
  if (!Object.hasOwn(UNIT_FUNCTIONS, name) || parsed.args.length !== 3) return parsed;
  if (!UNITS.test(unit.key) || parsed.args[0].kind !== 'column') {
    throw cursor.error(
      'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
      `${name} starts with a unit without quotes, such as DAY.`,
      unit,
    );
  }
  return { name: UNIT_FUNCTIONS[name], args: [literal(unit.value, STRING), ...parsed.args.slice(1)] };
}

/** Reads a call from its opening bracket on, with FILTER, OVER and the other clauses that may follow. */
export function readCall(cursor: Cursor, nameParts: readonly string[], first: Token): Expression {
  const name = nameParts.join('.').toLowerCase();
  cursor.expect('(');
  if (name === 'cast' || name === 'try_cast') {
    const child = readExpression(cursor);
    cursor.expect('AS');
    const type = readDataType(cursor);
    cursor.expect(')');
    return { ...cast(child, type, name === 'try_cast'), origin: cursor.originFrom(first) };
  }
  let call: Call = { kind: 'call', ...readArguments(cursor, name) };
  cursor.expect(')');
  if (cursor.accept('WITHIN', 'GROUP', '(', 'ORDER', 'BY')) {
    call = { ...call, withinGroup: cursor.list(() => readSortOrder(cursor)) };
    cursor.expect(')');
  }
  if (cursor.accept('FILTER', '(', 'WHERE')) {
    call = { ...call, filter: readExpression(cursor) };
    cursor.expect(')');
  }
  if (cursor.peek(1).key === 'NULLS' && (cursor.sees('IGNORE') || cursor.sees('RESPECT'))) {
    call = { ...call, ignoreNulls: cursor.next().key === 'IGNORE' };
    cursor.next();
  }
  call = { ...call, origin: cursor.originFrom(first) };
  if (!cursor.sees('OVER') || cursor.sees('OVER', 'FROM') || !(cursor.sees('OVER', '(') || cursor.seesName(1)))
    return call;
  cursor.next();
  return { kind: 'window', child: call, spec: readWindow(cursor), origin: cursor.originFrom(first) };
}
