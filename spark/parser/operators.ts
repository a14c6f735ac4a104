import { balanced } from '../plan/balanced.js';
import { unsupported } from '../plan/errors.js';
import { type Expression, call, cast, literal } from '../plan/expression.js';
import { BOOLEAN, STRING } from '../plan/types.js';
import type { Cursor } from './cursor.js';
import { readDataType } from './data-types.js';
import type { Token } from './lexer.js';
import { readPrimary, valuesOfRow } from './primaries.js';
import { readQuery, seesBracketedQuery } from './queries.js';

/** Binary operators, from the loosest binding to the tightest. */
const LEVELS = [
  ['=', '==', '<=>', '<>', '!=', '<', '<=', '>', '>=', '!<', '!>'],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>', '>>>'],
  ['+', '-', '||'],
  ['*', '/', '%', 'DIV'],
];
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)));
const FUNCTION_NAMES: Readonly<Record<string, string>> = {
  '==': '=',
  '<>': '!=',
  '!<': '>=',
  '!>': '<=',
  '||': 'concat',
  DIV: 'div',
};
const PATTERN_OPERATORS = ['LIKE', 'ILIKE', 'RLIKE', 'REGEXP'];

function placed(cursor: Cursor, first: Token, name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name, args, origin: cursor.originFrom(first) };
}

/** The lexer keeps each `>` apart, since they also close types; here adjacent ones make a shift. */
function peekOperator(cursor: Cursor): { operator: string; tokens: number } {
  let tokens = 1;
  if (cursor.sees('>'))
    while (tokens < 3 && cursor.peek(tokens).key === '>' && cursor.peek(tokens).start === cursor.peek(tokens - 1).end)
      tokens++;
  return { operator: cursor.peek().key.repeat(tokens), tokens };
}

function readPostfix(cursor: Cursor): Expression {
  const first = cursor.peek();
  let child = readPrimary(cursor);
  for (;;) {
    if (cursor.accept('[')) {
      const key = readExpression(cursor);
      cursor.expect(']');
      child = { kind: 'extract', child, key, origin: cursor.originFrom(first) };
    } else if (cursor.sees('.') && cursor.seesName(1)) {
      cursor.next();
      const [name, origin] = [cursor.name(), cursor.originFrom(first)];
      child =
        child.kind === 'column'
          ? { ...child, name: [...child.name, name], origin }
          : { kind: 'extract', child, key: literal(name, STRING), origin };
    } else if (cursor.accept('::')) child = { ...cast(child, readDataType(cursor)), origin: cursor.originFrom(first) };
    else if (cursor.sees('COLLATE') && cursor.seesName(1) && !cursor.sees('COLLATE', 'FROM'))
      throw unsupported('collations');
    else return child;
  }
}

function readUnary(cursor: Cursor): Expression {
  const first = cursor.peek();
  const signsNumber = first.key === '-' && cursor.peek(1).kind === 'number';
  const operator = signsNumber ? undefined : cursor.acceptAny('-', '+', '~');
  if (!operator) return readPostfix(cursor);
  return placed(
    cursor,
    first,
    { '-': '-', '+': 'positive', '~': '~' }[operator],
    cursor.nested(() => readUnary(cursor)),
  );
}

/** Reads an expression that has no predicate (IN, LIKE, IS) and no AND or OR outside brackets. */
export function readValue(cursor: Cursor, lowestLevel = 0): Expression {
  const first = cursor.peek();
  let left = readUnary(cursor);
  for (;;) {
    const { operator, tokens } = peekOperator(cursor);
    const level = LEVEL_OF.get(operator);
    if (level === undefined || level < lowestLevel) return left;
    cursor.position += tokens;
    left = placed(cursor, first, FUNCTION_NAMES[operator] ?? operator, left, readValue(cursor, level + 1));
  }
}

function readIn(cursor: Cursor, left: Expression, first: Token): Expression {
  if (seesBracketedQuery(cursor)) {
    const query = cursor.inBrackets(() => readQuery(cursor));
    return { kind: 'subquery', form: 'in', query, values: valuesOfRow(left), origin: cursor.originFrom(first) };
  }
  const choices = cursor.bracketedList(() => readExpression(cursor));
  return { kind: 'call', name: 'in', args: [left, ...choices], origin: cursor.originFrom(first) };
}

function readPatternMatch(cursor: Cursor, left: Expression, negated: boolean, first: Token): Expression {
  const operator = cursor.next().key;
  const name = operator === 'REGEXP' ? 'rlike' : operator.toLowerCase();
  const match = (...args: Expression[]): Expression => {
    const test = placed(cursor, first, name, left, ...args);
    return negated ? call('not', test) : test;
  };
  const quantifier = cursor.peek(1).key === '(' ? cursor.acceptAny('ANY', 'SOME', 'ALL') : undefined;
  if (quantifier) {
    const patterns = cursor.bracketedList(() => readExpression(cursor));
    if (name === 'rlike' || !patterns.every((pattern) => pattern.kind === 'literal' && pattern.type === STRING))
      return patterns
        .map((pattern) => match(pattern))
        .reduce((all, next) => call(quantifier === 'ALL' ? 'and' : 'or', all, next));
    const args = [left, ...patterns].map((arg) => (name === 'ilike' ? call('lower', arg) : arg));
    return placed(cursor, first, `${negated ? 'not' : ''}like${quantifier === 'ALL' ? 'all' : 'any'}`, ...args);
  }
  const pattern = readValue(cursor);
  return cursor.accept('ESCAPE') ? match(pattern, literal(cursor.string(), STRING)) : match(pattern);
}

function readIs(cursor: Cursor, left: Expression, first: Token): Expression {
  const negated = cursor.acceptAny('NOT', '!') !== undefined;
  const word = cursor.expectAny('NULL', 'UNKNOWN', 'TRUE', 'FALSE', 'DISTINCT');
  if (word === 'NULL' || word === 'UNKNOWN') return placed(cursor, first, negated ? 'isnotnull' : 'isnull', left);
  if (word === 'DISTINCT') cursor.expect('FROM');
  const same = placed(
    cursor,
    first,
    '<=>',
    left,
    word === 'DISTINCT' ? readValue(cursor) : literal(word === 'TRUE', BOOLEAN),
  );
  return negated === (word === 'DISTINCT') ? same : call('not', same);
}

function readPredicate(cursor: Cursor): Expression {
  const first = cursor.peek();
  const left = readValue(cursor);
  if (cursor.accept('IS')) return readIs(cursor, left, first);
  const negated = cursor.sees('NOT') || cursor.sees('!');
  const { key } = cursor.peek(negated ? 1 : 0);
  if (key !== 'IN' && key !== 'BETWEEN' && !PATTERN_OPERATORS.includes(key)) return left;
  if (negated) cursor.next();
  if (PATTERN_OPERATORS.includes(key)) return readPatternMatch(cursor, left, negated, first);
  cursor.next();
  let test: Expression;
  if (key === 'IN') test = readIn(cursor, left, first);
  else {
    const lower = readValue(cursor);
    cursor.expect('AND');
    test = placed(cursor, first, 'between', left, lower, readValue(cursor));
  }
  return negated ? call('not', test) : test;
}

function readNegation(cursor: Cursor): Expression {
  const first = cursor.peek();
  if (!cursor.acceptAny('NOT', '!')) return readPredicate(cursor);
  return placed(
    cursor,
    first,
    'not',
    cursor.nested(() => readNegation(cursor)),
  );
}

function readChain(cursor: Cursor, keyword: 'AND' | 'OR', readOperand: () => Expression): Expression {
  const operands = [readOperand()];
  while (cursor.accept(keyword)) operands.push(readOperand());
  return balanced(operands, (left, right) => call(keyword.toLowerCase(), left, right));
}

export function readExpression(cursor: Cursor): Expression {
  return cursor.nested(() => readChain(cursor, 'OR', () => readChain(cursor, 'AND', () => readNegation(cursor))));
}
