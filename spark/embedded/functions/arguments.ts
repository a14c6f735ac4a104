import { SparkError, didYouMean } from '../../plan/errors.js';
import { quoteName, sameName, sqlString } from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import type { Resolved, ResolvedLambda } from '../resolved/expression.js';
import { describeAccepted, implicitTarget } from '../types/accepted.js';
import { typeMismatch } from '../types/coercion.js';
import { type CallSite, type FunctionDefinition, type LambdaVariable, type Parameter, toParameter } from './define.js';

/** A lambda whose body is resolved once its variables have types. */
export interface PendingLambda {
  readonly kind: 'pendingLambda';
  readonly arity: number;
  resolve(variables: readonly LambdaVariable[]): ResolvedLambda;
}

export interface Argument {
  readonly name?: string;
  readonly value: Resolved | PendingLambda;
}

interface Slot {
  readonly name: string;
  readonly parameter: Parameter;
  readonly value: Argument['value'];
}

export function parametersOf(definition: FunctionDefinition): [string, Parameter][] {
  return Object.entries(definition.params).map(([name, spec]) => [name, toParameter(spec)]);
}

/** The call as docs and errors write it: `substring(str, pos[, len])`. */
export function signatureOf(name: string, definition: FunctionDefinition): string {
  const parts = parametersOf(definition).map(([parameter, { optional, rest }], index) => {
    const text = `${index > 0 ? ', ' : ''}${parameter}${rest ? '…' : ''}`;
    return optional || rest ? `[${text}]` : text;
  });
  return `${name}(${parts.join('')})`;
}

export function wrongCount(name: string, expected: string, count: number): SparkError {
  return new SparkError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `${name} takes ${expected}, but got ${count} argument${count === 1 ? '' : 's'}.`,
  );
}

function fillSlots(definition: FunctionDefinition, args: readonly Argument[], site: CallSite): Slot[] {
  const parameters = parametersOf(definition);
  const given: (Argument['value'] | undefined)[] = args
    .filter(({ name }) => name === undefined)
    .map(({ value }) => value);
  if (args.slice(0, given.length).some(({ name }) => name !== undefined)) {
    throw new SparkError(
      'UNEXPECTED_POSITIONAL_ARGUMENT',
      `In ${site.name}, arguments without a name must come before those with one.`,
    );
  }
  for (const { name = '', value } of args.slice(given.length)) {
    const names = parameters.map(([parameter]) => parameter);
    const index = names.findIndex((parameter) => sameName(parameter, name));
    if (index < 0)
      throw new SparkError(
        'UNRECOGNIZED_PARAMETER_NAME',
        `${site.name} has no parameter ${quoteName(name)}.${didYouMean(name, names)}`,
      );
    if (given[index])
      throw new SparkError('DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT', `${site.name} got ${quoteName(name)} twice.`);
    given[index] = value;
  }
  const miscounted = (): SparkError =>
    wrongCount(site.name, `the form ${signatureOf(site.name, definition)}`, args.length);
  if (given.length > parameters.length && !parameters.at(-1)?.[1].rest) throw miscounted();
  return parameters.flatMap(([name, parameter], index): Slot[] => {
    if (parameter.rest) return given.slice(index).map((value) => ({ name, parameter, value: value! }));
    const value = given[index] ?? parameter.fallback;
    if (!value && (!parameter.optional || index < given.length)) throw miscounted();
    return value ? [{ name, parameter, value }] : [];
  });
}

function coerce({ name, parameter }: Slot, value: Resolved, site: CallSite): Resolved {
  const target = implicitTarget(value.type, parameter.accepts);
  if (target) return site.cast(value, target);
  const message = `${site.name} needs ${describeAccepted(parameter.accepts)} for ${name}, but ${describe(value)} is ${sqlString(value.type)}.`;
  throw typeMismatch('UNEXPECTED_INPUT_TYPE', message);
}

function bindLambda({ name, parameter, value }: Slot, others: readonly Resolved[], site: CallSite): ResolvedLambda {
  if (!parameter.lambda) {
    throw new SparkError(
      'INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION',
      `${site.name} does not take a lambda for ${name}.`,
    );
  }
  const variables = parameter.lambda.variables(others);
  if (value.kind !== 'pendingLambda')
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} needs a lambda, such as x -> x + 1, for ${name}.`);
  if (value.arity > variables.length || value.arity < (parameter.lambda.least ?? variables.length)) {
    const message = `The lambda of ${site.name} takes ${variables.length} variables, not ${value.arity}.`;
    throw new SparkError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', message);
  }
  return value.resolve(variables.slice(0, value.arity));
}

/** Counts, orders and casts a call's arguments, as its definition declares. */
export function bindArguments(definition: FunctionDefinition, args: readonly Argument[], site: CallSite): Resolved[] {
  const bound: Resolved[] = [];
  for (const slot of fillSlots(definition, args, site)) {
    const { parameter, value } = slot;
    if (!parameter.lambda && value.kind !== 'pendingLambda') {
      bound.push(coerce(slot, value, site));
      continue;
    }
    const lambda = bindLambda(slot, bound, site);
    const body = coerce(slot, lambda.args[0], site);
    bound.push({ ...lambda, type: body.type, args: [body] });
  }
  return bound;
}
