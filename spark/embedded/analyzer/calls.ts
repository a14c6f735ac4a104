import { SparkError, didYouMean, unsupported } from '../../plan/errors.js';
import { type Call, type Expression, type Lambda, literal } from '../../plan/expression.js';
import { INT, quoteName } from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { type Argument, type PendingLambda, bindArguments } from '../functions/arguments.js';
import type { CallSite, FunctionDefinition } from '../functions/define.js';
import { missingFeature } from '../functions/refused.js';
import { BUILT_INS } from '../functions/registry.js';
import { describe } from '../resolved/describe.js';
import { type Attribute, type Resolved, contains, mapArgs, newAttribute } from '../resolved/expression.js';
import { implicitCast, unify } from '../types/coercion.js';
import { withAggregateClauses } from './aggregate-clauses.js';
import { type Context, constantValue } from './context.js';
import { resolveContextual } from './contextual-calls.js';
import { asCondition, asOrder, resolveArguments, resolveExpression, rowWise } from './expressions.js';
import type { Scope } from './scope.js';
import { expandStar } from './stars.js';

type Clauses = Pick<CallSite, 'distinct' | 'ignoreNulls' | 'withinGroup'>;

const NO_CLAUSES: Clauses = { distinct: false, ignoreNulls: undefined, withinGroup: undefined };

function findFunction(name: string): FunctionDefinition {
  const definition = BUILT_INS.get(name);
  if (definition) return definition;
  const feature = missingFeature(name);
  if (feature) throw unsupported(`${feature}, which the function ${name} needs`);
  const names = [...BUILT_INS].filter(([, { internal }]) => !internal).map(([candidate]) => candidate);
  throw new SparkError(
    'UNRESOLVED_ROUTINE',
    `The embedded engine has no function ${quoteName(name)}.${didYouMean(name, names, 3)}`,
  );
}

/** Has all that a call built around its arguments lowered in another time zone than the query's. */
function inZone(node: Resolved, args: readonly Resolved[], zone: TimeZone): Resolved {
  if (args.includes(node)) return node;
  const inner = mapArgs(node, (arg) => inZone(arg, args, zone));
  return inner.kind === 'operation'
    ? { ...inner, lower: (operands, emit) => inner.lower(operands, { ...emit, zone }) }
    : inner;
}

function apply(name: string, given: readonly Argument[], context: Context, clauses: Clauses): Resolved {
  const definition = findFunction(name);
  const { zone, settings } = context.analysis;
  const site: CallSite = {
    name,
    zone,
    settings,
    ...clauses,
    call: (other, ...args) => callFunction(other, args, context),
    cast: (value, type) => implicitCast(value, type, zone),
    unify: (values, promoteText) => unify(values, `The values of ${name}`, zone, promoteText),
    constant: (value, parameter) => constantValue(value, context, `The ${parameter} of ${name}`),
    nextSeed: context.nextSeed,
  };
  const args = bindArguments(definition, given, site);
  const shownAs = (): string => {
    const texts = args.map((arg, index) => (clauses.distinct && index === 0 ? 'DISTINCT ' : '') + describe(arg));
    return definition.display?.(texts, name, site) ?? `${name}(${texts.join(', ')})`;
  };
  const resolved = definition.resolve(args, site);
  const result = zone === settings.zone ? resolved : inZone(resolved, args, zone);
  return { ...result, shownAs: definition.namesItself ? result.shownAs : shownAs, fieldName: undefined };
}

/** Calls a built-in function on values that are already resolved. */
export function callFunction(name: string, args: readonly Resolved[], context: Context): Resolved {
  return apply(
    name,
    args.map((value) => ({ value })),
    context,
    NO_CLAUSES,
  );
}

function pendingLambda({ parameters, body }: Lambda, scope: Scope): PendingLambda {
  if (new Set(parameters.map((name) => name.toLowerCase())).size < parameters.length) {
    throw new SparkError(
      'INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES',
      'Two variables of this lambda have the same name.',
    );
  }
  return {
    kind: 'pendingLambda',
    arity: parameters.length,
    resolve(types) {
      const variables = types.map(({ type, nullable }, index): Attribute => ({
        ...newAttribute(parameters[index], type, nullable),
        boundBy: 'lambda',
      }));
      const result = resolveExpression(body, {
        ...scope,
        namespaces: () => [{ attributes: variables }, ...scope.namespaces()],
      });
      if (contains(result, 'subquery')) {
        throw new SparkError(
          'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION',
          'A lambda cannot hold a subquery.',
        );
      }
      return { kind: 'lambda', variables, args: [result], type: result.type, nullable: result.nullable };
    },
  };
}

function resolveArgument(arg: Expression, scope: Scope): Argument[] {
  if (arg.kind === 'namedArgument')
    return resolveArgument(arg.value, scope).map(({ value }) => ({ name: arg.name, value }));
  if (arg.kind === 'lambda') return [{ value: pendingLambda(arg, scope) }];
  return resolveArguments([arg], scope).map((value) => ({ value }));
}

function checkClauses(call: Call, name: string, { role, clauses = [] }: FunctionDefinition): void {
  const refused = [
    call.distinct && role !== 'aggregate' && 'DISTINCT',
    call.filter && role !== 'aggregate' && 'FILTER',
    call.ignoreNulls && !clauses.includes('ignoreNulls') && 'IGNORE NULLS',
    call.withinGroup && !clauses.includes('withinGroup') && 'WITHIN GROUP',
  ].find(Boolean);
  if (refused)
    throw new SparkError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', `${name} does not take ${refused}.`);
}

function countsRows({ args, distinct }: Call, name: string, scope: Scope): boolean {
  const [star] = args;
  if (name !== 'count' || args.length !== 1 || star.kind !== 'star') return false;
  if (star.target && expandStar(star, scope).some(({ expression }) => expression.kind === 'attribute')) {
    throw new SparkError(
      'INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT',
      'count(table.*) could mean all rows or those with no null. Write count(*), or list the columns.',
    );
  }
  return !distinct && !star.target && !star.except;
}

/** `overWindow` says that an OVER clause follows, so that an aggregate here does not group. */
export function resolveCall(call: Call, outerScope: Scope, overWindow = false): Resolved {
  const name = call.name.toLowerCase();
  const special = resolveContextual(name, call, outerScope);
  if (special) return special;
  const definition = findFunction(name);
  checkClauses(call, name, definition);
  if (definition.role === 'window' && !overWindow) {
    throw new SparkError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', `${name} needs a window: add OVER (…), or .over(…).`);
  }
  const groups = definition.role === 'aggregate' && !overWindow;
  const scope =
    groups && outerScope.insideAggregates ? { ...outerScope.insideAggregates, depth: outerScope.depth } : outerScope;
  const args = (countsRows(call, name, scope) ? [literal(1, INT)] : call.args).flatMap((arg) =>
    resolveArgument(arg, scope),
  );
  if (groups && args.some(({ value }) => value.kind !== 'pendingLambda' && contains(value, 'aggregate', 'window'))) {
    throw new SparkError(
      'NESTED_AGGREGATE_FUNCTION',
      `${name} cannot take an aggregate or a window function. Compute that in an earlier step.`,
    );
  }
  if (args.some(({ value }) => value.kind !== 'pendingLambda' && contains(value, 'generator'))) {
    throw new SparkError(
      'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS',
      `A generator must stand alone, and not inside ${name}. Use two steps.`,
    );
  }
  const withinGroup = call.withinGroup?.map((order) => asOrder(resolveExpression(order.child, scope), order));
  const distinct = call.distinct ?? false;
  const result = apply(name, args, scope.context, { distinct, ignoreNulls: call.ignoreNulls, withinGroup });
  if (!distinct && !call.filter) return result;
  const filter =
    call.filter &&
    rowWise(resolveExpression(call.filter, scope), 'FILTER', 'INVALID_AGGREGATE_FILTER.CONTAINS_AGGREGATE');
  return withAggregateClauses(
    result,
    distinct,
    filter && asCondition(filter, scope.context, 'INVALID_AGGREGATE_FILTER.NOT_BOOLEAN'),
  );
}
