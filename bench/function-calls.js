import { toParameter } from '../dist/spark/embedded/functions/define.js';
import { FAMILIES } from '../dist/spark/embedded/functions/registry.js';
import { implicitTarget } from '../dist/spark/embedded/types/accepted.js';
import { parseDataType } from '../dist/spark/parser/data-types.js';
import { EXAMPLES, UNTIMED } from './function-examples.js';

const NUMBERS = ['INT', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL(18, 2)', 'STRING', 'BOOLEAN'];

/** The types that each column is cast to. */
const CASTS = {
  i: NUMBERS.filter((type) => type !== 'INT'),
  l: [...NUMBERS.filter((type) => type !== 'BIGINT'), 'TIMESTAMP'],
  f: NUMBERS.filter((type) => type !== 'FLOAT'),
  price: [...NUMBERS.filter((type) => type !== 'DOUBLE'), 'DECIMAL(38, 10)'],
  x: ['STRING', 'DECIMAL(10, 4)', 'DECIMAL(38, 18)'],
  amount: [...NUMBERS, 'DECIMAL(10, 1)'],
  wide: NUMBERS,
  b: ['INT', 'DOUBLE', 'STRING'],
  dt: ['STRING', 'TIMESTAMP', 'TIMESTAMP_NTZ'],
  ts: ['STRING', 'DATE', 'TIMESTAMP_NTZ', 'BIGINT', 'DOUBLE'],
  ntz: ['STRING', 'DATE', 'TIMESTAMP'],
  s: ['BINARY'],
  bytes: ['STRING'],
  intText: ['INT', 'BIGINT'],
  amountText: ['FLOAT', 'DOUBLE', 'DECIMAL(18, 2)', 'DECIMAL(10, 1)'],
  boolText: ['BOOLEAN'],
  dateText: ['DATE', 'TIMESTAMP'],
  timeText: ['DATE', 'TIMESTAMP', 'TIMESTAMP_NTZ'],
  arr: ['ARRAY<DOUBLE>', 'ARRAY<STRING>', 'STRING'],
};

/** A call with a column for each parameter that must be given, or undefined where one takes no column as it is. */
function derivedCall(name, { params }, columns) {
  const parameters = Object.values(params).map(toParameter);
  const unused = [...columns];
  const args = [];
  for (const { accepts, lambda, optional, rest } of parameters) {
    if (optional) continue;
    if (lambda) return undefined;
    for (let count = rest && args.length === 0 ? 2 : 1; count > 0; count--) {
      // A whole number after the first argument is a count or a position, so it is small.
      const fits = (column) =>
        implicitTarget(column.type, accepts) === column.type && (args.length === 0 || column.name !== 'i');
      const index = unused.findIndex(fits);
      if (index < 0) return undefined;
      args.push(unused.splice(index, 1)[0].name);
    }
  }
  return /^\w+$/.test(name) ? `${name}(${args.join(', ')})` : args.length === 2 ? args.join(` ${name} `) : undefined;
}

function selectOf(call, role) {
  if (call.startsWith('SELECT')) return call;
  if (role === 'aggregate') return `SELECT ${call} FROM data GROUP BY grp`;
  return `SELECT ${call}${role === 'window' ? ' OVER (PARTITION BY grp ORDER BY id)' : ''} FROM data`;
}

/** Every call to time, as `{ name, call, select }`. `dtypes` are those of the view `data`. */
export function functionCalls(dtypes) {
  const columns = dtypes.map(([name, type]) => ({ name, type: parseDataType(type) }));
  const entries = Object.values(FAMILIES).flat().flatMap(Object.entries);
  const unknown = Object.keys({ ...EXAMPLES, ...UNTIMED }).filter((name) => !entries.some(([own]) => own === name));
  if (unknown.length > 0) throw new Error(`The function tables have no ${unknown.join(', ')}.`);
  const functions = entries
    .filter(([name]) => !UNTIMED[name])
    .flatMap(([name, definition]) =>
      [EXAMPLES[name] ?? derivedCall(name, definition, columns)].flat().map((call) => {
        if (!call) throw new Error(`${name} needs an example call in bench/function-examples.js.`);
        return { name, call, select: selectOf(call, definition.role) };
      }),
    );
  const casts = Object.entries(CASTS)
    .flatMap(([column, types]) => types.map((type) => `CAST(${column} AS ${type})`))
    .map((call) => ({ name: 'cast', call, select: selectOf(call) }));
  return [...functions, ...casts];
}

/** Aggregates that need each value of `sql` in full, and cost little beside making it. */
function summaries(sql, type) {
  switch (type.kind) {
    case 'array':
      return [`sum(size(${sql}))`, ...summaries(`get(${sql}, 0)`, type.elementType)];
    case 'map':
      return summaries(`map_values(${sql})`, { kind: 'array', elementType: type.valueType });
    case 'struct':
      return type.fields.flatMap(({ name, dataType }) => summaries(`${sql}.\`${name}\``, dataType));
    case 'string':
      return [`sum(octet_length(${sql}))`, `max(${sql})`];
    case 'binary':
      return [`sum(octet_length(${sql}))`];
    case 'boolean':
      return [`count_if(${sql})`];
    case 'void':
      return [`count(${sql})`];
    case 'date':
      return [`sum(unix_date(${sql}))`];
    case 'decimal':
      return [`CAST(sum(${sql}) AS STRING)`];
    case 'interval':
      return [`sum(extract(DAY FROM ${sql}))`];
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTimeInterval':
    case 'yearMonthInterval':
      return [`CAST(min(${sql}) AS STRING)`, `CAST(max(${sql}) AS STRING)`];
    default:
      return [`sum(abs(CAST(${sql} AS DOUBLE)))`];
  }
}

/** The query that is timed: one row that sums up a select, whose columns have these `dtypes`. It starts with a count. */
export function summarySql(select, dtypes) {
  const names = dtypes.map((_, index) => `c${index}`);
  const items = dtypes.flatMap(([, type], index) => summaries(names[index], parseDataType(type)));
  return `SELECT count(*), ${items.join(', ')} FROM (${select}) AS t(${names.join(', ')})`;
}
