import { SparkError } from '../../../plan/errors.js';
import { BIGINT, type DataType, INT, arrayOf, isDatetime, isIntegral, isInterval } from '../../../plan/types.js';
import {
  MICROS_PER_DAY,
  civilFromMicros,
  daysFromMicros,
  daysInMonth,
  microsFromCivil,
} from '../../../plan/values/calendar.js';
import type { TimeZone } from '../../../plan/values/time-zone.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { type FastPath, fastOr } from '../../sql/fast-path.js';
import { filteredList, transformed } from '../../sql/lists.js';
import { castSql, raise, unlessNull, when } from '../../sql/text.js';
import { ANY } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { commonType } from '../../types/widening.js';
import { type CallSite, type FunctionTable, custom, optional } from '../define.js';
import { MAX_ARRAY_LENGTH, tooLong } from './arrays.js';

const ONE_DAY: CalendarInterval = { months: 0, days: 1, micros: 0n };
const WRONG_WAY = 'The step of sequence must lead from its start to its end.';

function wholeNumbers(args: Resolved[], type: DataType, site: CallSite): Resolved {
  return operation(
    site.name,
    arrayOf(type, false),
    args.map((arg) => site.cast(arg, BIGINT)),
    (operands) => {
      const [start, stop, step = when(`${start} <= ${stop}`, '1', '-1')] = operands;
      return castSql(
        unlessNull(
          operands,
          when(
            `${start} = ${stop}`,
            `[${start}]`,
            `${step} = 0 OR (${start} < ${stop}) <> (${step} > 0)`,
            raise('ILLEGAL_ARGUMENT', WRONG_WAY),
            // Dividing in 128 bits is slow, and a short span needs none of it.
            when(
              `abs(${stop}::HUGEINT - ${start}) > ${MAX_ARRAY_LENGTH}`,
              `(${stop}::HUGEINT - ${start}) // ${step} > ${MAX_ARRAY_LENGTH}`,
            ),
            tooLong('sequence'),
            `generate_series(${start}, ${stop}, ${step})`,
          ),
        ),
        arrayOf(type),
      );
    },
  );
}

function asCalendarInterval(step: Value, type: DataType): CalendarInterval {
  if (type.kind === 'yearMonthInterval') return { months: step as number, days: 0, micros: 0n };
  return type.kind === 'interval'
    ? (step as CalendarInterval)
    : { months: 0, days: Number((step as bigint) / MICROS_PER_DAY), micros: (step as bigint) % MICROS_PER_DAY };
}

/** A day that the month lacks becomes its last. */
function plusMonths(local: bigint, months: number): bigint {
  const time = civilFromMicros(local);
  const month = time.month + months;
  return microsFromCivil({
    ...time,
    month,
    day: Math.min(time.day, daysInMonth(time.year, month)),
  });
}

/** Each element is the start plus a multiple of the step, so a short month does not pull the later ones back. */
function instants(
  start: bigint,
  stop: bigint,
  step: CalendarInterval | undefined,
  zone: TimeZone | undefined,
): bigint[] {
  const { months, days, micros } = step ?? { months: 0, days: start <= stop ? 1 : -1, micros: 0n };
  const roughly = BigInt(months * 28 + days) * MICROS_PER_DAY + micros;
  if (start === stop) return [start];
  if (roughly === 0n || start < stop !== roughly > 0n) throw new SparkError('ILLEGAL_ARGUMENT', WRONG_WAY);
  if ((stop - start) / roughly > MAX_ARRAY_LENGTH)
    throw new SparkError(
      'COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION',
      `sequence would make more than ${MAX_ARRAY_LENGTH} elements.`,
    );
  const elements: bigint[] = [];
  for (let count = 0; ; count++) {
    const local = plusMonths(zone?.toLocal(start) ?? start, months * count) + BigInt(days * count) * MICROS_PER_DAY;
    const next =
      (months * count === 0 && days * count === 0 ? start : (zone?.toInstant(local) ?? local)) + micros * BigInt(count);
    if (roughly > 0n ? next > stop : next < stop) return elements;
    elements.push(next);
  }
}

/** A rising sequence by a constant number of months, or by a constant span that no change of the clocks affects. */
function nativeTimes([start, stop, step]: readonly Operand[], type: DataType, emit: Emitter): FastPath | undefined {
  if (step && !step.constant) return undefined;
  const { months, days, micros } = step ? asCalendarInterval(step.constant!, step.type) : ONE_DAY;
  const span = BigInt(days) * MICROS_PER_DAY + micros;
  const isRising = months === 0 ? days >= 0 && micros >= 0n && span > 0n : months > 0 && days === 0 && micros === 0n;
  const followsClocks = type.kind === 'timestamp' && emit.zone.fixedOffset !== 0 && (months !== 0 || days !== 0);
  if (!isRising || followsClocks || (type.kind === 'date' && micros !== 0n)) return undefined;
  const distance = `(epoch_us(${stop}) - epoch_us(${start}))`;
  const last = months > 0 ? `date_diff('month', ${start}, ${stop}) // ${months}` : `${distance} // ${span}`;
  const elements = transformed(`range(${last} + 1)`, emit, (index) =>
    castSql(
      `${start} + ${months > 0 ? `to_months(${castSql(`${index} * ${months}`, INT)})` : `to_microseconds(${index} * ${span})`}`,
      type,
    ),
  );
  const areOrdinary = `${start} >= DATE '0001-01-01' AND ${start} <= ${stop} AND ${stop} <= DATE '9999-12-31'`;
  return {
    test: when(areOrdinary, `${last} < ${MAX_ARRAY_LENGTH}`),
    sql: months > 0 ? filteredList(elements, emit, (element) => `${element} <= ${stop}`) : elements,
  };
}

function times([first, last, step]: Resolved[], type: DataType, site: CallSite): Resolved {
  const compute = (start: Value, stop: Value, given?: Value): Value => {
    const interval = given === undefined ? undefined : asCalendarInterval(given, step.type);
    if (type.kind !== 'date')
      return instants(start as bigint, stop as bigint, interval, type.kind === 'timestamp' ? site.zone : undefined);
    if (interval?.months === 0 && interval.days === 0)
      throw new SparkError('ILLEGAL_ARGUMENT', 'A sequence of dates needs a step of a day or more.');
    return instants(
      BigInt(start as number) * MICROS_PER_DAY,
      BigInt(stop as number) * MICROS_PER_DAY,
      interval,
      undefined,
    ).map(daysFromMicros);
  };
  const args = [site.cast(first, type), site.cast(last, type), ...(step ? [step] : [])];
  return operation(site.name, arrayOf(type, false), args, (operands, emit) =>
    fastOr(nativeTimes(operands, type, emit), compute, operands, arrayOf(type), emit),
  );
}

export const sequenceFunctions: FunctionTable = {
  sequence: custom({
    doc: 'An array of whole numbers, dates or timestamps from start to stop, both included.',
    params: { start: ANY, stop: ANY, step: optional(ANY) },
    resolve(args, site) {
      const [start, stop, step] = args.map(({ type }) => type);
      const [whole, moment] = [commonType(args.map(({ type }) => type)), commonType([start, stop])];
      if (whole && isIntegral(whole)) return wholeNumbers(args, whole, site);
      if (moment && isDatetime(moment) && (!step || isInterval(step))) return times(args, moment, site);
      throw typeMismatch(
        'SEQUENCE_WRONG_INPUT_TYPES',
        'sequence takes whole numbers, or else dates or timestamps and an interval.',
      );
    },
  }),
};
