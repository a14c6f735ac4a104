import { BIGINT, BOOLEAN, DOUBLE, type DataType, INT, childTypes } from '../../plan/types.js';
import { type Resolved, operation } from '../resolved/expression.js';
import type { Emitter, Operand } from '../sql/emitter.js';
import { castSql, memberSql, raise, when } from '../sql/text.js';
import { ANY, ANY_TIMESTAMP, NUMERIC, implicitTarget } from '../types/accepted.js';
import { typeMismatch } from '../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  optional,
  plain,
  scalar,
  windowFunction,
} from './define.js';

function ranking(name: string, returns: DataType, doc: string, shown = name): FunctionDefinition {
  return windowFunction({
    doc,
    params: {},
    returns,
    nullable: false,
    display: () => `${shown}()`,
    sql: (_, emit) => castSql(emit.aggregate({ name, args: [] }), returns),
  });
}

function windowed(
  site: CallSite,
  type: DataType,
  args: Resolved[],
  variant: string,
  lower: (args: readonly Operand[], emit: Emitter) => string,
): Resolved {
  return operation(site.name, type, args, lower, { role: 'window', nullable: true, variant });
}

function positive(value: Resolved, parameter: string, site: CallSite): number {
  const count = site.constant(value, parameter) as number | null;
  if (count === null || count < 1)
    throw typeMismatch('VALUE_OUT_OF_RANGE', `The ${parameter} of ${site.name} must be 1 or more.`);
  return count;
}

function neighbour(direction: 1 | -1, doc: string): FunctionDefinition {
  return custom({
    doc,
    role: 'window',
    clauses: ['ignoreNulls'],
    params: { col: ANY, offset: optional(INT, 1), defaultValue: optional(plain(ANY), null, { kind: 'void' }) },
    resolve([value, offset, fallback], site) {
      const step = direction * (site.constant(offset, 'offset') as number);
      if (!implicitTarget(fallback.type, value.type))
        throw typeMismatch('UNEXPECTED_INPUT_TYPE', `The default of ${site.name} must have the type of its value.`);
      const ignoreNulls = step !== 0 && site.ignoreNulls;
      return windowed(
        site,
        value.type,
        [value, site.cast(fallback, value.type)],
        `${step} ${ignoreNulls}`,
        ([own, otherwise], emit) =>
          emit.aggregate({
            name: step < 0 ? 'lag' : 'lead',
            args: [own, String(Math.abs(step)), otherwise],
            ignoreNulls,
          }),
      );
    },
  });
}

function counterDifference([value, start]: Resolved[], site: CallSite): Resolved {
  const previous = (column: Resolved, ignoreNulls: boolean): Resolved =>
    windowed(site, column.type, [column], 'previous', ([own], emit) =>
      emit.aggregate({ name: 'lag', args: [own], ignoreNulls }),
    );
  const before = previous(value, true);
  const startBefore = start && previous(site.call('when', site.call('isnotnull', value), start), true);
  const difference = site.cast(site.call('-', value, before), value.type);
  return operation(
    site.name,
    difference.type,
    [value, before, difference, ...(start ? [start, startBefore] : [])],
    ([now, last, gap, started, startedBefore]) =>
      when(
        `${now} < 0`,
        raise('COUNTER_DIFF_NEGATIVE_COUNTER_VALUE', 'A counter cannot be negative, but one is {}.', now),
        ...(started
          ? [
              `${now} IS NOT NULL AND ${started} < ${startedBefore}`,
              raise('COUNTER_DIFF_START_TIME_DECREASED', "A counter's start time cannot go back."),
              `${started} > ${startedBefore}`,
              'NULL',
            ]
          : []),
        `${now} >= ${last}`,
        gap,
      ),
  );
}

export const windowFunctions: FunctionTable = {
  row_number: ranking('row_number', INT, "The row's position in its partition, from 1."),
  rank: ranking('rank', INT, "The row's rank. Ties share one, and leave a gap after them.", 'RANK'),
  dense_rank: ranking('dense_rank', INT, "The row's rank. Ties share one, and leave no gap.", 'DENSE_RANK'),
  percent_rank: ranking('percent_rank', DOUBLE, "The row's rank, scaled from 0 to 1.", 'PERCENT_RANK'),
  cume_dist: ranking('cume_dist', DOUBLE, "The share of the partition's rows that come no later than this one."),
  ntile: custom({
    doc: 'Which of n equal groups the row is in, from 1.',
    role: 'window',
    params: { n: optional(INT, 1) },
    resolve([n], site) {
      const count = positive(n, 'n', site);
      return {
        ...windowed(site, INT, [], String(count), (_, emit) =>
          castSql(emit.aggregate({ name: 'ntile', args: [String(count)] }), INT),
        ),
        nullable: false,
      };
    },
  }),
  lag: neighbour(-1, 'The value offset rows before this one, or the default where there is none.'),
  lead: neighbour(1, 'The value offset rows after this one, or the default where there is none.'),
  nth_value: custom({
    doc: "The value in the frame's row of this number, from 1.",
    role: 'window',
    clauses: ['ignoreNulls'],
    params: { col: ANY, offset: INT, ignoreNulls: optional(BOOLEAN) },
    display: ([value, offset, flag], name, site) =>
      `${name}(${value}, ${offset})${site.ignoreNulls || flag === 'true' ? ' ignore nulls' : ''}`,
    resolve([value, offset, flag], site) {
      const [position, ignoreNulls] = [
        positive(offset, 'offset', site),
        site.ignoreNulls ?? (flag && site.constant(flag, 'ignoreNulls') === true),
      ];
      return windowed(site, value.type, [value], `${position} ${ignoreNulls}`, ([own], emit) =>
        emit.aggregate({ name: 'nth_value', args: [own, castSql(String(position), BIGINT)], ignoreNulls }),
      );
    },
  }),
  window_time: scalar({
    doc: 'The last instant of a time window.',
    params: {
      windowColumn: {
        name: 'a time window',
        includes: (type: DataType) =>
          type.kind === 'struct' && type.fields.map(({ name }) => name).join() === 'start,end',
      },
    },
    returns: ([{ type }]) => childTypes(type)[1],
    sql: ([window]) => `(${memberSql(window, 1)} - INTERVAL 1 MICROSECOND)`,
  }),
  counter_diff: custom({
    doc: 'How much a counter grew since the row before; null in the first row and after a reset.',
    role: 'window',
    params: { value: NUMERIC, startTime: optional(ANY_TIMESTAMP) },
    resolve: counterDifference,
  }),
};
