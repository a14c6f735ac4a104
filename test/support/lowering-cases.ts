// Expressions over the columns of lowering-rows.ts.

/** `reference` says the same in a way that takes another lowering. `where` keeps out the rows that would fail. */
export type LoweringCase = string | { sql: string; reference?: string; where?: string };

const DECIMALS = ['d4', 'd12', 'd15', 'd18', 'd25', 'd38'];

function product(
  left: readonly string[],
  right: readonly (string | number)[],
  write: (a: string, b: string) => LoweringCase,
) {
  return left.flatMap((a) => right.map((b) => write(a, String(b))));
}

/** A constant that the lowering cannot see to be one. */
const hidden = (constant: string): string => `if(id < 0, NULL, ${constant})`;

/** A call whose constants, which stand in braces, are hidden in the reference. */
function withConstants(call: string, where?: string): LoweringCase {
  const written = (write: (constant: string) => string) => call.replace(/\{(.*?)\}/g, (_, constant) => write(constant));
  return { sql: written(String), reference: written(hidden), where };
}

const strict = (symbol: string, name: string) => (a: string, b: string) => ({
  sql: `${a} ${symbol} ${b}`,
  reference: `${name}(${a}, ${b})`,
  where: `${name}(${a}, ${b}) IS NOT NULL`,
});

export const LOWERING_CASES: Record<string, LoweringCase[]> = {
  'decimal arithmetic': [
    ...product(DECIMALS, ['d4', 'd12', 'd18', 'd38', '3', '0.07', 'i'], (a, b) => `try_divide(${a}, ${b})`),
    ...product(['d15', 'd25', 'd38'], ['d4', 'd25', 'd38'], strict('*', 'try_multiply')),
    ...product(['d25', 'd38'], ['d12', 'd38'], strict('+', 'try_add')),
    ...product(['d18', 'd38'], ['d38'], (a, b) => `try_subtract(${a}, ${b})`),
    ...product(['d18', 'd38'], ['d38', 'd4'], (a, b) => `try_multiply(${a}, ${b})`),
    ...product(['d4', 'd15', 'd18'], ['d4', 'd12'], (a, b) => ({ sql: `${a} div ${b}`, where: `${b} <> 0` })),
    ...product(
      ['d4', 'd12', 'd18', 'd25'],
      [3, 1000],
      (a, size) => `avg(${a}) OVER (PARTITION BY id div ${size} ORDER BY id ROWS 2 PRECEDING)`,
    ),
  ],
  rounding: [
    ...product(
      ['round', 'bround', 'ceil', 'floor'],
      ['d4, 0', 'd12, 1', 'd15, -2', 'd18, 3'],
      (name, args) => `${name}(${args})`,
    ),
    ...product(['round', 'bround', 'floor'], ['d38, 2', 'd25, -3'], (name, args) => `${name}(${args})`),
    ...product(
      ['round', 'bround'],
      ['i div 2, -2', 'l div 2, -1', 'CAST(n AS TINYINT), -1'],
      (name, args) => `${name}(${args})`,
    ),
  ],
  casts: [
    ...product(
      ['x', 'CAST(x AS FLOAT)', 'numeral', 'd38', 'd18'],
      [
        'DECIMAL(4, 2)',
        'DECIMAL(12, 2)',
        'DECIMAL(10, 0)',
        'DECIMAL(38, 10)',
        'DECIMAL(38, 18)',
        'DECIMAL(3, 3)',
        'DECIMAL(20, 2)',
      ],
      (value, type) => `try_cast(${value} AS ${type})`,
    ),
    ...product(
      ['numeral', 'd25', 'd38', 'd18'],
      ['DOUBLE', 'FLOAT', 'INT', 'BIGINT', 'TINYINT'],
      (value, type) => `try_cast(${value} AS ${type})`,
    ),
    ...product(['moment'], ['DATE', 'TIMESTAMP', 'TIMESTAMP_NTZ'], (value, type) => `try_cast(${value} AS ${type})`),
    'CAST(ts AS DOUBLE)',
    'CAST(bytes AS STRING)',
    'CAST(arr AS STRING)',
    "CAST(split(s, ',') AS STRING)",
    {
      sql: 'try_cast(array(numeral, s) AS ARRAY<DOUBLE>)',
      reference: 'array(try_cast(numeral AS DOUBLE), try_cast(s AS DOUBLE))',
    },
  ],
  'number formats': [
    ...product(
      ['x', 'CAST(x AS FLOAT)', 'l', 'd12', 'd18', 'd38'],
      [0, 1, 2, 5, "'#,##0.0##'", "'0.00'"],
      (value, format) => `format_number(${value}, ${format})`,
    ),
    ...[
      "'%s|%8s|%-8s|%%', s, s, i",
      "'%d %,d %07d', l, i, n",
      "'%-9d|%,12d', n, i",
      "'%.2f', x",
      "'%f', x",
      "'%,.0f %09.1f %8.3f', x, x, x",
    ].map((args) => withConstants(`format_string(${args.replace(/^'.*'/, '{$&}')})`)),
    ...product(
      ['numeral'],
      ["'999.99'", "'9,999.9'", "'$99'", "'99,9.999'"],
      (text, format) => `try_to_number(${text}, ${format})`,
    ),
    ...product(
      ['d4', 'd12'],
      ["'99,990.00'", "'$9999999999.999'", "'9.99'", "'9,999,999,999.99'"],
      (value, format) => `to_char(${value}, ${format})`,
    ),
  ],
  JSON: [
    ...['$.a', '$.a.b', '$.b[1]', '$[0]', '$[1].a', '$.é', '$'].map((path) =>
      withConstants(`get_json_object(json, {"${path}"})`),
    ),
    ...[
      'a INT, b STRING',
      'a DOUBLE, b BIGINT, c BOOLEAN',
      'a FLOAT, b TINYINT, `é` DECIMAL(5, 1), c DATE',
      'a STRUCT<a: STRING, b: INT>, b ARRAY<DOUBLE>',
      'ARRAY<STRING>',
      'ARRAY<STRUCT<a: STRING>>',
      'MAP<STRING, STRING>',
      'a MAP<STRING, INT>, b DECIMAL(30, 2)',
    ].map((schema) => `from_json(json, '${schema}')`),
    "json_tuple(json, 'a')",
    'json_array_length(json)',
    'json_object_keys(json)',
    'to_json(struct(x, s, l, d12, d38, ts, arr, bytes))',
    "to_json(map('k', array(s, numeral), concat('é', id), array(json)))",
    "to_json(array(map(coalesce(s, ''), l), NULL))",
  ],
  CSV: [
    ...['a INT, b DOUBLE, c STRING', 'a BIGINT, b FLOAT', 'a TINYINT, b DECIMAL(9, 2), c BOOLEAN', 'a STRING'].map(
      (schema) => `from_csv(concat_ws(',', n, numeral, if(n > 0, s, NULL)), '${schema}')`,
    ),
    "from_csv(json, 'a STRING, b STRING')",
    'to_csv(struct(s, x, l, d12, d38, ts, json, arr))',
    'to_csv(struct(s))',
  ],
  URLs: [
    ...['HOST', 'PATH', 'QUERY', 'REF', 'PROTOCOL', 'FILE', 'AUTHORITY', 'USERINFO', 'host'].map(
      (part) => `try_parse_url(url, '${part}')`,
    ),
    "try_parse_url(url, 'QUERY', 'k')",
  ],
  text: [
    'initcap(s)',
    'mask(s)',
    "mask(s, NULL, 'é', '*', '.')",
    ...['trim', 'ltrim', 'rtrim'].map((name) => ({ sql: `${name}(s)`, reference: `${name}(' ', s)` })),
    ...['lpad', 'rpad'].map((name) => withConstants(`${name}(s, n * 4, {'.'})`)),
    ...product(
      ['split'],
      [String.raw`'\\W+'`, String.raw`'\\s'`, "'[,;]'", "'[^a-z]'", "' +'", String.raw`'[\\d,]+'`],
      (name, pattern) => withConstants(`${name}(s, {${pattern}})`),
    ),
    ...[1, 2, 3].map((limit) => `split(s, ' ', ${limit})`),
    ...[1, 3, -1, -9].map((index) => withConstants(`split_part(s, {' '}, {${index}})`)),
    ...[String.raw`\\d+`, 'a|B', '(?i)z.', String.raw`\\b1`, '^a', ' $'].flatMap((pattern) => [
      `regexp_instr(s, '${pattern}')`,
      `s RLIKE '${pattern}'`,
    ]),
  ],
  'arrays and times': [
    { sql: 'array_insert(arr, n, i)', where: 'n <> 0' },
    {
      sql: 'array_max(array(x, -x, n))',
      reference: 'sort_array(array_compact(array(x, -x, n)), false)[0]',
      where: 'x <> 0',
    },
    { sql: 'array_min(arr)', reference: 'get(sort_array(array_compact(arr)), 0)' },
    withConstants("array_join(transform(arr, v -> string(v)), {'-'})"),
    {
      sql: 'aggregate(arr, n, (total, v) -> total * 2 - coalesce(v, 9))',
      reference: 'int(aggregate(arr, bigint(n), (total, v) -> total * 2 - coalesce(v, 9)))',
    },
    'sequence(date(ts), date_add(date(ts), n))',
    ...product(
      ['date(ts), date_add(date(ts), abs(n) * 31)', 'ts, ts + make_dt_interval(abs(n) * 31)'],
      ['INTERVAL 1 MONTH', 'INTERVAL 9 DAYS', "INTERVAL '2' MONTH"],
      (ends, step) => `sequence(${ends}, ${step})`,
    ),
    'sequence(ts, ts + make_dt_interval(0, abs(n)), INTERVAL 90 MINUTES)',
    `date_format(ts, "yyyy-MM-dd'T'HH:mm:ssXXX")`,
    'try_make_interval(n, i, n, i, n, i, d18)',
    'make_dt_interval(n, n, i, d12)',
    'try_make_timestamp(2020, n, 28, n, n, d4)',
    'try_make_timestamp(2020, 2, 29, 1, 1, d18 % 70)',
  ],
};
