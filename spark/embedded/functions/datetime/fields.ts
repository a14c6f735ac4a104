import { SparkError } from '../../../plan/errors.js';
import {
  DATE,
  DOUBLE,
  type DataType,
  INT,
  STRING,
  TIMESTAMP_NTZ,
  TINYINT,
  decimal,
  isAnsiInterval,
  isInterval,
  sqlString,
} from '../../../plan/types.js';
import { INTERVAL_UNITS, MICROS_PER_UNIT } from '../../../plan/values/intervals.js';
import { type Resolved, constant, isFoldable, operation } from '../../resolved/expression.js';
import type { Operand } from '../../sql/emitter.js';
import { type Sql, castSql } from '../../sql/text.js';
import { ANY, ANY_TIMESTAMP, implicitTarget } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, scalar } from '../define.js';

const SECONDS = decimal(8, 6);

/** The wall-clock time of a timestamp of either kind. */
export function wallClock(timestamp: Resolved, site: CallSite): Resolved {
  return site.cast(timestamp, TIMESTAMP_NTZ);
}

function dateField(doc: string, sql: (date: Operand) => string, aliases?: string[]): FunctionDefinition {
  return scalar({ doc, aliases, params: { col: DATE }, returns: INT, sql: ([date]) => castSql(sql(date), INT) });
}

function timeField(name: string, doc: string): FunctionDefinition {
  return custom({
    doc,
    params: { col: ANY_TIMESTAMP },
    resolve: ([time], site) =>
      operation(name, INT, [wallClock(time, site)], ([local]) => castSql(`${name}(${local})`, INT)),
  });
}

/** The function behind each field of `extract`, with the field's other names. */
const FIELD_NAMES: Readonly<Record<string, string>> = {
  year: 'y years yr yrs',
  yearofweek: '',
  quarter: 'qtr',
  month: 'mon mons months',
  weekofyear: 'week w weeks',
  day: 'd days',
  dayofweek: 'dow',
  dayofweek_iso: 'dow_iso',
  dayofyear: 'doy',
  hour: 'h hours hr hrs',
  minute: 'm min mins minutes',
  second: 's sec seconds secs',
};

function secondsOf(micros: Sql): string {
  return castSql(`${castSql(micros, decimal(9, 0))} * 0.000001`, SECONDS);
}

function intervalField(unit: string, source: Resolved): Resolved | undefined {
  const { type } = source;

  const [first, last] = isAnsiInterval(type) ? [type.start, type.end] : ['year', 'second'];
  if (!INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(first), INTERVAL_UNITS.indexOf(last) + 1).includes(unit))
    return undefined;
  const resultType: DataType = unit === 'second' ? SECONDS : unit === 'year' || unit === 'day' ? INT : TINYINT;
  return operation(`extract ${unit}`, resultType, [source], ([interval]) => {
    if (type.kind === 'interval') {
      if (unit === 'second') return secondsOf(`microsecond(${interval})`);
      if (unit === 'day') return castSql(`day(${interval}) + hour(${interval}) // 24`, INT);
      return castSql(`${unit}(${interval})${unit === 'hour' ? ' % 24' : ''}`, resultType);
    }
    if (unit === 'second') return secondsOf(`${interval} % ${MICROS_PER_UNIT.minute}`);
    const { day, hour, minute } = MICROS_PER_UNIT;
    const steps = {
      year: '// 12',
      month: '% 12',
      day: `// ${day}`,
      hour: `// ${hour} % 24`,
      minute: `// ${minute} % 60`,
    };
    return castSql(`${interval} ${steps[unit as keyof typeof steps]}`, resultType);
  });
}

function datetimeField(unit: string, source: Resolved, site: CallSite): Resolved {
  if (!['second', 'yearofweek', 'dayofweek_iso'].includes(unit)) return site.call(unit, source);
  const type = implicitTarget(source.type, unit === 'second' ? ANY_TIMESTAMP : DATE);
  if (!type)
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} needs a date or a time, not ${sqlString(source.type)}.`);
  const local = wallClock(site.cast(source, type), site);
  if (unit === 'second') return operation('seconds', SECONDS, [local], ([time]) => secondsOf(`microsecond(${time})`));
  const name = unit === 'yearofweek' ? 'isoyear' : 'isodow';
  return operation(name, INT, [local], ([time]) => castSql(`${name}(${time})`, INT));
}

function extract([field, source]: Resolved[], site: CallSite): Resolved {
  if (!isFoldable(field))
    throw new SparkError('NON_FOLDABLE_ARGUMENT', `The field of ${site.name} must be a constant.`);
  const written = site.constant(field, 'field') as string | null;
  if (written === null) return constant(null, DOUBLE);
  const key = written.toLowerCase();
  const unit = Object.keys(FIELD_NAMES).find(
    (name) => (name === key && !name.endsWith('ofyear')) || (key && FIELD_NAMES[name].split(' ').includes(key)),
  );

  const result = unit && (isInterval(source.type) ? intervalField(unit, source) : datetimeField(unit, source, site));
  if (result) return result;
  throw new SparkError(
    'INVALID_EXTRACT_FIELD',
    `A value of the type ${sqlString(source.type)} has no field ${written}.`,
  );
}

export const fieldFunctions: FunctionTable = {
  year: dateField('The year of a date.', (date) => `year(${date})`),
  quarter: dateField('The quarter of a date, from 1 to 4.', (date) => `quarter(${date})`),
  month: dateField('The month of a date, from 1 to 12.', (date) => `month(${date})`),
  dayofmonth: dateField('The day of the month, from 1.', (date) => `day(${date})`, ['day']),
  dayofyear: dateField('The day of the year, from 1.', (date) => `dayofyear(${date})`),
  dayofweek: dateField('The day of the week: 1 for Sunday, 7 for Saturday.', (date) => `dayofweek(${date}) + 1`),
  weekday: dateField('The day of the week: 0 for Monday, 6 for Sunday.', (date) => `isodow(${date}) - 1`),
  weekofyear: dateField('The ISO 8601 number of the week.', (date) => `weekofyear(${date})`),
  dayname: scalar({
    doc: "The day's English name in three letters.",
    params: { col: DATE },
    returns: STRING,
    sql: ([date]) => `left(dayname(${date}), 3)`,
  }),
  monthname: scalar({
    doc: "The month's English name in three letters.",
    params: { col: DATE },
    returns: STRING,
    sql: ([date]) => `left(monthname(${date}), 3)`,
  }),
  hour: timeField('hour', 'The hour of a timestamp, from 0 to 23.'),
  minute: timeField('minute', 'The minute of a timestamp, from 0 to 59.'),
  second: timeField('second', 'The whole seconds of a timestamp, from 0 to 59.'),
  extract: custom({
    doc: 'A field, such as YEAR or DOW, of a date, a timestamp or an interval.',
    aliases: ['date_part', 'datepart'],
    params: { field: STRING, source: ANY },
    display: (args, name) => `${name}(${args.join(name === 'date_part' ? ', ' : ' FROM ')})`,
    resolve: extract,
  }),
};
