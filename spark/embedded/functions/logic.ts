import { balanced } from '../../plan/balanced.js';
import { BOOLEAN, sqlString } from '../../plan/types.js';
import { type Operation, type Resolved, chainOf, contains, operation } from '../resolved/expression.js';
import { mayFail } from '../resolved/failures.js';
import { when } from '../sql/text.js';
import { ANY } from '../types/accepted.js';
import { differentTypes, typeMismatch } from '../types/coercion.js';
import { commonType } from '../types/widening.js';
import { type FunctionDefinition, type FunctionTable, custom, infix } from './define.js';

const MAX_UNBALANCED_CHAIN = 4;

type Connective = 'and' | 'or';

function isConnective(name: string): name is Connective {
  return name === 'and' || name === 'or';
}

/** Spark computes the right side only where the left leaves the result open, so that `b <> 0 AND a / b > 1` is safe. */
function connected(name: Connective, args: readonly Resolved[]): Operation {
  const isGuarded = mayFail(args[1]) && !args.some((arg) => contains(arg, 'subquery'));
  const decided = String(name === 'or');
  return operation(name, BOOLEAN, args, ([left, right]) => {
    const both = `(${left} ${name} ${right})`;
    return isGuarded ? when(`${left} IS NOT DISTINCT FROM ${decided}`, decided, both) : both;
  });
}

/** A guard repeats its left side, so a long chain that leans left is bracketed anew. */
function chained(name: Connective, args: readonly Resolved[]): Resolved {
  const joined = connected(name, args);
  const operands = chainOf(joined, joined);
  const isLopsided = operands.length > MAX_UNBALANCED_CHAIN && mayFail(args[1]);
  return isLopsided ? balanced(operands, (left, right): Resolved => connected(name, [left, right])) : joined;
}

/** Where a condition picks rows, DuckDB itself stops early, and it needs to see AND and OR to find a join's keys. */
export function asRowTest(condition: Resolved): Resolved {
  if (condition.kind !== 'operation') return condition;
  const { name, args } = condition;
  // Null picks no row either, and a bare IN becomes a semi join.
  if (name === 'in subquery') return { ...condition, lower: ([test]) => `${test}` };
  if (!isConnective(name)) return condition;
  return { ...condition, args: args.map(asRowTest), lower: ([left, right]) => `(${left} ${name} ${right})` };
}

/** Where standard SQL gives null for IN or NOT IN of a subquery, Spark gives false. */
export function subqueryTest(name: 'in subquery' | 'not in subquery', subquery: Resolved): Resolved {
  const prefix = name === 'in subquery' ? '' : 'NOT ';
  return operation(name, BOOLEAN, [subquery], ([test]) => `coalesce(${prefix}${test}, false)`);
}

/** As in Spark, NOT moves inward to an IN of a subquery, so that an unknown match does not turn into true. */
export function negated(condition: Resolved): Resolved {
  if (condition.kind === 'operation' && contains(condition, 'subquery')) {
    const { name, args } = condition;
    if (name === 'not') return args[0];
    if (isConnective(name)) return connected(name === 'and' ? 'or' : 'and', args.map(negated));
    if (name === 'in subquery') return subqueryTest('not in subquery', args[0]);
    if (name === 'not in subquery') return subqueryTest('in subquery', args[0]);
  }
  return operation('not', BOOLEAN, [condition], ([value]) => `(NOT ${value})`);
}

function connective(name: Connective): FunctionDefinition {
  const keyword = name.toUpperCase();
  return custom({
    doc: `The ${keyword} operator.`,
    internal: true,
    params: { left: ANY, right: ANY },
    display: infix(keyword),
    resolve(args, site) {
      const type = commonType(args.map((arg) => arg.type));
      if (!type) throw differentTypes(keyword, args);
      if (type.kind !== 'boolean' && type.kind !== 'void')
        throw typeMismatch('BINARY_OP_WRONG_TYPE', `${keyword} needs booleans, not ${sqlString(type)}.`);
      return chained(
        name,
        args.map((arg) => site.cast(arg, BOOLEAN)),
      );
    },
  });
}

export const logicFunctions: FunctionTable = {
  and: connective('and'),
  or: connective('or'),
  not: custom({
    doc: 'The opposite of a condition. Null stays null.',
    params: { condition: BOOLEAN },
    display: ([condition]) => `(NOT ${condition})`,
    resolve: ([condition]) => negated(condition),
  }),
};
