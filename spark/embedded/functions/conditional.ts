import { BOOLEAN, STRING, simpleString, sqlString } from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, constant, operation } from '../resolved/expression.js';
import { when } from '../sql/text.js';
import { ANY, typeMismatch } from '../types/coercion.js';
import { type CallSite, type FunctionTable, custom, rest } from './define.js';

/** `args` are pairs of a condition and a value, then perhaps one last value. */
function caseWhen(args: Resolved[], site: CallSite): Resolved {
  const isCondition = (index: number): boolean => index % 2 === 0 && index + 1 < args.length;
  const { type, values } = site.unify(args.filter((_, index) => !isCondition(index)));
  const operands = args.map((arg, index) => {
    if (!isCondition(index)) return values[index >> 1];
    if (arg.type.kind === 'boolean' || arg.type.kind === 'void') return site.cast(arg, BOOLEAN);
    throw typeMismatch(
      'UNEXPECTED_INPUT_TYPE',
      `The condition ${describe(arg)} is ${sqlString(arg.type)}, not BOOLEAN.`,
    );
  });
  const nullable = args.length % 2 === 0 || values.some((value) => value.nullable);
  return operation('when', type, operands, (parts) => when(...parts), { nullable });
}

function coalesce(args: Resolved[], site: CallSite): Resolved {
  const { type, values } = site.unify(args);
  return operation('coalesce', type, values, (parts) => `coalesce(${parts.join(', ')})`, {
    nullable: values.every((value) => value.nullable),
  });
}

export const conditionalFunctions: FunctionTable = {
  when: custom({
    doc: 'CASE WHEN.',
    internal: true,
    params: { condition: ANY, value: ANY, more: rest(ANY) },
    display: (args) => when(...args).slice(1, -1),
    resolve: caseWhen,
  }),
  if: custom({
    doc: 'One value where the condition is true, and the other where it is false or null.',
    sqlOnly: true,
    params: { condition: ANY, whenTrue: ANY, otherwise: ANY },
    display: (args) => `(IF(${args.join(', ')}))`,
    resolve: caseWhen,
  }),
  coalesce: custom({
    doc: 'The first value that is not null.',
    params: { first: ANY, others: rest(ANY) },
    resolve: coalesce,
  }),
  nvl: custom({
    doc: 'The value, or the fallback where it is null.',
    aliases: ['ifnull'],
    params: { value: ANY, fallback: ANY },
    resolve: coalesce,
  }),
  typeof: custom({
    doc: "The name of a value's type.",
    params: { value: ANY },
    resolve: ([value]) => constant(simpleString(value.type), STRING),
  }),
};
