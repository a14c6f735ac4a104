import { unsupported } from '../plan/errors.js';
import { type Expression, type Literal, literal } from '../plan/expression.js';
import {
  BIGINT,
  BINARY,
  DATE,
  DOUBLE,
  type DataType,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  decimal,
  integralBits,
} from '../plan/types.js';
import { MICROS_PER_DAY } from '../plan/values/calendar.js';
import { digitCount, parseDecimal, rescale } from '../plan/values/decimals.js';
import {
  intervalSpanning,
  intervalType,
  intervalUnit,
  parseCalendarInterval,
  parseDayTime,
  parseYearMonth,
} from '../plan/values/intervals.js';
import { fitsBits } from '../plan/values/numbers.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

const SUFFIX_TYPES: Readonly<Record<string, DataType>> = { Y: TINYINT, S: SMALLINT, L: BIGINT, F: FLOAT, D: DOUBLE };
const DATETIME_TYPES: Readonly<Record<string, DataType>> = { DATE, TIMESTAMP, TIMESTAMP_NTZ, TIMESTAMP_LTZ: TIMESTAMP };
const UNIT_FIELD: Readonly<Record<string, string>> = { week: 'day', millisecond: 'second', microsecond: 'second' };

/** Reads a number, with its minus sign if it has one: `-2147483648` is an int. */
export function readNumber(cursor: Cursor): Literal {
  const first = cursor.peek();
  const text = (cursor.accept('-') ? '-' : '') + cursor.next().value.toUpperCase();
  const [, digits, suffix] = /^(.*?)(BD|[YSLFD]|)$/.exec(text)!;
  const outOfRange = (): Error =>
    cursor.error('INVALID_NUMERIC_LITERAL_RANGE', `The number ${text} is out of range for its type.`, first);
  const type = SUFFIX_TYPES[suffix] ?? (suffix === '' && digits.includes('E') ? DOUBLE : undefined);
  if (type === DOUBLE || type === FLOAT) {
    const value = type === FLOAT ? Math.fround(Number(digits)) : Number(digits);
    if (!Number.isFinite(value)) throw outOfRange();
    return literal(value, type);
  }
  if (suffix !== 'BD' && !digits.includes('.')) {
    const value = BigInt(digits);
    const fitting = (type ? [type] : [INT, BIGINT]).find((candidate) => fitsBits(value, integralBits(candidate)));
    if (fitting) return literal(fitting === BIGINT ? value : Number(value), fitting);
    if (type) throw outOfRange();
  }
  const exact = parseDecimal(digits)!;
  const scale = Math.max(exact.scale, 0);
  const unscaled = rescale(exact, scale);
  const precision = Math.max(digitCount(unscaled), scale);
  if (precision > MAX_PRECISION) {
    throw cursor.error(
      'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION',
      `A decimal holds at most ${MAX_PRECISION} digits.`,
      first,
    );
  }
  return literal(unscaled, decimal(precision, scale));
}

function unitsLiteral(cursor: Cursor, text: string, first: Token): Literal {
  const parsed = parseCalendarInterval(text);
  if (!parsed)
    throw cursor.error('INVALID_INTERVAL_FORMAT', `Cannot read ${JSON.stringify(text)} as an interval.`, first);
  const type = intervalSpanning(parsed.units.map((unit) => UNIT_FIELD[unit] ?? unit));
  if (!type)
    throw cursor.error(
      'INVALID_INTERVAL_FORMAT',
      'One interval cannot mix years or months with smaller units. Add two intervals.',
      first,
    );
  if (type.kind === 'yearMonthInterval') return literal(parsed.months, type);
  const micros = BigInt(parsed.days) * MICROS_PER_DAY + parsed.micros;
  if (!fitsBits(micros, 64)) throw cursor.error('INVALID_INTERVAL_FORMAT', 'This interval is too long.', first);
  return literal(micros, type);
}

/** How many tokens the amount at `ahead` takes, with its sign; 0 when there is none. */
function amountLength(cursor: Cursor, ahead: number): number {
  const signs = ['+', '-'].includes(cursor.peek(ahead).key) ? 1 : 0;
  return ['number', 'string'].includes(cursor.peek(ahead + signs).kind) ? signs + 1 : 0;
}

function seesAmountAndUnit(cursor: Cursor, ahead: number): boolean {
  const length = amountLength(cursor, ahead);
  return length > 0 && intervalUnit(cursor.peek(ahead + length).key) !== undefined;
}

function readInterval(cursor: Cursor): Literal {
  const first = cursor.next();
  if (!seesAmountAndUnit(cursor, 0)) return unitsLiteral(cursor, cursor.string(), first);
  const pieces: string[] = [];
  while (seesAmountAndUnit(cursor, 0)) {
    const negative = cursor.acceptAny('+', '-') === '-';
    const written = cursor.next().value.trim();
    const amount = negative ? `-${written.replace(/^\+/, '')}`.replace('--', '') : written;
    const unit = intervalUnit(cursor.next().key)!;
    if (pieces.length === 0 && cursor.accept('TO')) {
      const type = intervalType(unit, cursor.name().toLowerCase());
      const value =
        type && (type.kind === 'dayTimeInterval' ? parseDayTime(amount, type) : parseYearMonth(amount, type));
      if (!type || value === null || value === undefined) {
        throw cursor.error(
          'INVALID_INTERVAL_FORMAT',
          `Cannot read ${JSON.stringify(amount)} as an interval of these units.`,
          first,
        );
      }
      return literal(value, type);
    }
    pieces.push(`${amount} ${unit}`);
  }
  return unitsLiteral(cursor, pieces.join(' '), first);
}

/** Reads a literal that starts with its type's name, if one comes next. */
export function readTypedLiteral(cursor: Cursor): Expression | undefined {
  const first = cursor.peek();
  const beforeString = cursor.peek(1).kind === 'string';
  if (first.key === 'INTERVAL' && (beforeString || seesAmountAndUnit(cursor, 1))) return readInterval(cursor);
  if (first.kind !== 'word' || !beforeString) return undefined;
  cursor.next();
  const text = cursor.string();
  if (Object.hasOwn(DATETIME_TYPES, first.key)) {
    return { kind: 'datetimeLiteral', type: DATETIME_TYPES[first.key], text, origin: cursor.originFrom(first) };
  }
  if (first.key === 'TIME') throw unsupported('the TIME type');
  if (first.key !== 'X')
    throw cursor.error('UNSUPPORTED_TYPED_LITERAL', `There is no literal of the type ${first.value}.`, first);
  if (/[^\da-f]/i.test(text))
    throw cursor.error('INVALID_TYPED_LITERAL', 'A binary literal holds hexadecimal digits only.', first);
  return literal(new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, 'hex')), BINARY);
}
