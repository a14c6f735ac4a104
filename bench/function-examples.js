// The calls that a function's parameters do not imply. Their columns are those of function-data.js.

/** Gives each of some names the calls that `calls` makes for it. */
const each = (names, calls) => Object.fromEntries(names.split(' ').map((name) => [name, calls(name)]));
/** Gives each of some names a call with each of these lists of arguments. */
const taking = (names, ...lists) => each(names, (name) => lists.map((list) => `${name}(${list})`));
const between = (names, ...pairs) => each(names, (name) => pairs.map(([left, right]) => `${left} ${name} ${right}`));

const INTEGERS = ['i', 'n'];
const DECIMALS = ['amount', 'rate'];

const AGGREGATES = {
  ...taking('sum avg', 'x', 'i', 'amount'),
  ...taking('min max', 'x', 's'),
  ...taking('collect_set mode approx_top_k', 'k'),
  count: ['count(x)', 'count(DISTINCT i)'],
  grouping: 'SELECT grouping(n) FROM data GROUP BY ROLLUP (grp, n)',
  grouping_id: 'SELECT grouping_id() FROM data GROUP BY ROLLUP (grp, n)',
  percentile: ['percentile(x, 0.9)', 'percentile(x, array(0.25, 0.75))', 'percentile(x, 0.5, n)'],
  percentile_approx: ['percentile_approx(x, 0.9)', 'SELECT percentile_approx(x, 0.5) FROM data'],
  ...each('percentile_cont percentile_disc', (name) => `${name}(0.9) WITHIN GROUP (ORDER BY x)`),
  mode: 'mode(k, true)',
  histogram_numeric: 'histogram_numeric(x, 10)',
  ntile: 'ntile(4)',
  nth_value: 'nth_value(x, 2)',
  window_time: "SELECT window_time(window) FROM (SELECT window FROM data GROUP BY window(ts, '1 day'))",
};

const COLLECTIONS = {
  json_tuple: "json_tuple(json, 'n', 'device')",
  stack: 'stack(2, x, y)',
  ...taking('array_append array_prepend array_contains array_position array_remove', 'arr, n'),
  array_insert: 'array_insert(arr, 2, n)',
  array_join: "array_join(words, '-')",
  slice: 'slice(arr, 2, n)',
  flatten: 'flatten(array(arr, arr2))',
  element_at: ['element_at(arr, 2)', 'element_at(m, w)'],
  try_element_at: 'try_element_at(arr, n)',
  ...taking('array_distinct sort_array', 'arr', 'words'),
  sequence: ['sequence(1, n)', 'sequence(dt, date_add(dt, n))'],
  map_contains_key: 'map_contains_key(m, w)',
  map_from_arrays: "map_from_arrays(array('a', w), array(n, k))",
  map_from_entries: 'map_from_entries(pairs)',
  str_to_map: "str_to_map(url, '&', '=')",
  transform: ['transform(arr, v -> v * 2 + n)', 'transform(words, v -> upper(v))'],
  ...taking('filter exists forall', 'arr, v -> v > n'),
  aggregate: 'aggregate(arr, 0, (total, v) -> total + v)',
  zip_with: 'zip_with(arr, arr2, (u, v) -> u + v)',
  array_sort: ['array_sort(arr)', 'array_sort(arr, (u, v) -> v - u)'],
  map_filter: 'map_filter(m, (key, v) -> v > 5)',
  transform_keys: "transform_keys(m, (key, v) -> concat(key, '!'))",
  transform_values: 'transform_values(m, (key, v) -> v + 1)',
  map_zip_with: 'map_zip_with(m, m2, (key, u, v) -> coalesce(u, v))',
  map: "map('a', x, w, y)",
  named_struct: "named_struct('a', x, 'b', s)",
  tuple: '(x, s)',
};

const CONDITIONS = {
  in: ['n IN (1, 5, 7)', "w IN ('alpha', 'golf', 'kilo', 'mike', 'oscar', 'papa')"],
  between: 'x BETWEEN 0.2 AND y',
  ...between('and or', ['b', 'b2']),
  when: "CASE WHEN x < 0.2 THEN 'low' WHEN x < y THEN w ELSE s END",
  if: 'if(b, x, y)',
  raise_error: 'if(n > 0, n, raise_error(s))',
  assert_true: 'assert_true(n > 0)',
  ...taking('date timestamp', 'timeText'),
  binary: 'binary(s)',
};

const TIMES = {
  make_date: 'make_date(1900 + grp, n, k)',
  ...taking(
    'make_timestamp try_make_timestamp make_timestamp_ltz try_make_timestamp_ltz make_timestamp_ntz try_make_timestamp_ntz',
    '2000 + k, n, k, n, k, rate',
  ),
  ...taking('make_interval try_make_interval make_dt_interval', 'n, k, n, k'),
  make_ym_interval: 'make_ym_interval(n, k)',
  next_day: "next_day(dt, 'Mon')",
  trunc: "trunc(dt, 'month')",
  date_trunc: "date_trunc('hour', ts)",
  extract: ['extract(YEAR FROM ts)', 'extract(SECOND FROM ts)'],
  timestamp_seconds: ['timestamp_seconds(l)', 'timestamp_seconds(price)', 'timestamp_seconds(amount)'],
  ...taking('from_utc_timestamp to_utc_timestamp', "ts, 'America/New_York'", "ts, if(b2, 'Asia/Tokyo', 'CET')"),
  convert_timezone: "convert_timezone('Europe/Paris', 'America/New_York', ntz)",
  timestampadd: ['timestampadd(HOUR, n, ts)', 'timestampadd(MONTH, n, ts)'],
  timestampdiff: ['timestampdiff(HOUR, ts, ts2)', 'timestampdiff(MONTH, ts, ts2)'],
  time_bucket: 'time_bucket(INTERVAL 15 MINUTES, ts)',
  ...taking('date_format', "ts, 'yyyy-MM-dd HH:mm'", "dt, 'EEE, d MMM yy'", `ts, "yyyy-MM-dd'T'HH:mm:ssXXX"`),
  ...taking('to_date try_to_date', 'dateText', "dateText, 'yyyy-MM-dd'"),
  ...taking(
    'to_timestamp try_to_timestamp to_timestamp_ltz to_timestamp_ntz to_unix_timestamp unix_timestamp',
    "usTimeText, 'MM/dd/yyyy HH:mm:ss'",
  ),
};

const FORMATS = {
  ...taking('hash xxhash64', 'l', 'i, s, x'),
  ...taking('sha2', 'bytes, 256', 'bytes, 512'),
  ...taking('get_json_object', "json, '$.device.os'", "json, '$.price'", "json, '$.device'"),
  json_array_length: 'json_array_length(jsonArray)',
  json_object_keys: 'json_object_keys(json)',
  ...taking(
    'from_json',
    "json, 'n INT, price DOUBLE, device STRUCT<os: STRING, v: ARRAY<INT>>'",
    "jsonArray, 'ARRAY<INT>'",
  ),
  ...taking('to_json', 'struct(i, s, price, dt, arr)', 'm'),
  schema_of_json: `schema_of_json('{"a": 1}')`,
  from_csv: "from_csv(csv, 'i INT, w STRING, price DOUBLE')",
  to_csv: 'to_csv(struct(i, s, price, dt))',
  schema_of_csv: "schema_of_csv('1,a')",
  ...taking('parse_url try_parse_url', "url, 'HOST'", "url, 'QUERY', 'source'"),
  ...taking('url_decode try_url_decode', 'formText'),
};

const MATHEMATICS = {
  ...between('/ %', ['x', 'y'], INTEGERS, DECIMALS, ['wide', 'rate']),
  '+': ['x + y', 'i + n', 'amount + rate', 'wide + rate', 'dt + n', 'ts + INTERVAL 1 DAY', 'ts + INTERVAL 1 MONTH'],
  '-': ['x - y', 'i - n', 'amount - rate', '-x', 'dt - dt2', 'ts - ts2'],
  '*': ['x * y', 'i * n', 'amount * rate', 'amount * (1 - rate) * (1 + rate)', 'wide * wide'],
  ...between('div', INTEGERS, DECIMALS),
  ...between('& | ^', INTEGERS),
  '~': '~i',
  ...taking('pmod try_add try_subtract try_multiply try_divide try_mod', 'i, n', 'amount, rate'),
  conv: 'conv(intText, 10, 16)',
  hex: ['hex(l)', 'hex(s)'],
  unhex: 'unhex(hexText)',
  acosh: 'acosh(x + 1)',
  factorial: 'factorial(n)',
  width_bucket: 'width_bucket(x, 0, 1, 10)',
  ...taking('rand randn', '', '1'),
  uniform: 'uniform(0, 100, 1)',
  randstr: 'randstr(10, 1)',
  ...taking('round bround', 'x, 2', 'price, 1', 'amount, 1', 'i, -2'),
  ...taking('ceil floor', 'price', 'amount', 'x, 2'),
};

const STRINGS = {
  translate: "translate(s, 'abc', 'xy')",
  encode: ["encode(s, 'UTF-8')", "encode(s, 'UTF-16')"],
  decode: ["decode(bytes, 'UTF-8')", "decode(n, 1, 'one', 2, 'two', 'many')"],
  unbase64: 'unbase64(base64Text)',
  from_base32: 'from_base32(to_base32(bytes))',
  ...taking('to_binary try_to_binary', 'hexText'),
  concat: ['concat(s, w)', 'concat(arr, arr2)'],
  concat_ws: ["concat_ws('-', s, w)", "concat_ws('-', words)"],
  elt: 'elt(n % 2 + 1, s, w)',
  space: 'space(n)',
  like: ["s LIKE '%lt_ %1%'", "s LIKE concat(w, '%')"],
  ilike: "s ILIKE '%echo%'",
  likeany: "s LIKE ANY ('a%', '%golf')",
  likeall: "s LIKE ALL ('a%', '%golf')",
  notlikeany: "s NOT LIKE ANY ('a%', '%golf')",
  notlikeall: "s NOT LIKE ALL ('a%', '%golf')",
  ...taking('format_string printf', "'%s: %05d, %.2f', w, i, price"),
  ...taking('format_number', 'price, 2', 'x, 3', 'amount, 1', 'l, 0', "price, '#,##0.0#'"),
  ...taking('to_number try_to_number', "amountText, '99999.99'"),
  to_char: "to_char(amount, '99,990.00')",
  ...taking('rlike', String.raw`s, '(?i)(echo|golf) \\d+\\b'`),
  ...taking('regexp_extract regexp_extract_all regexp_count regexp_substr regexp_instr', String.raw`s, '([a-z]+) \\d'`),
  regexp_replace: [String.raw`regexp_replace(s, '\\d+', '#')`, String.raw`regexp_replace(s, '(\\w+) (\\w+)', '$2 $1')`],
  ...taking('split', "s, ' '", String.raw`s, '\\W+'`, "s, ' ', 2"),
  ...taking('locate position', 'w, s'),
  find_in_set: 'find_in_set(w, csv)',
  ...taking('lpad rpad', "s, 30, '.'"),
  substring_index: "substring_index(s, ' ', 2)",
  split_part: "split_part(s, ' ', 2)",
  luhn_check: 'luhn_check(intText)',
};

/** One call or several for each name. A whole SELECT stands as it is. */
export const EXAMPLES = {
  ...AGGREGATES,
  ...COLLECTIONS,
  ...CONDITIONS,
  ...TIMES,
  ...FORMATS,
  ...MATHEMATICS,
  ...STRINGS,
};

/** The entries that are not timed, and why. */
export const UNTIMED = {
  ...each('unix_nanos timestamp_nanos', () => 'It is refused: timestamps have no nanoseconds here.'),
  ...each('atleastnnonnulls product', () => "It serves the DataFrame API, and Spark's SQL lacks it."),
};

/** The entries of whose answer only the number of rows is compared, and why. */
export const VARYING = {
  ...each(
    'first last first_value last_value any_value collect_list collect_set collect_union listagg histogram_numeric',
    () => 'It depends on the order in which partitions arrive.',
  ),
  ...each('max_by min_by approx_top_k', () => 'Ties fall either way.'),
  ...each('vector_sum vector_avg', () => 'Floats are added in any order.'),
  ...each('approx_count_distinct percentile_approx', () => "Spark's answer is approximate."),
  ...each(
    'rand randn uniform randstr uuid shuffle spark_partition_id monotonically_increasing_id',
    () => 'It depends on how the rows are cut into partitions.',
  ),
  ...each('current_timestamp current_date localtimestamp', () => 'It reads the clock.'),
  version: 'It names the engine.',
};
