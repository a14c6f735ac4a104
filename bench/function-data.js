import { duckdbApi } from './peers.js';

const ROWS = 1_000_000;
const WORDS = `['alpha', 'Bravo', 'charlie', 'delta', 'Echo', 'foxtrot', 'golf', 'hotel', 'india', 'Juliet', 'kilo']`;

/** A whole number below `limit` that looks random. Each `stream` gives another. */
const draw = (stream, limit) => `CAST(hash(id * 64 + ${stream}) % ${limit} AS INTEGER)`;
const word = (stream) => `${WORDS}[${draw(stream, 11)} + 1]`;
const sometimesNull = (sql) => `CASE WHEN id % 50 <> 7 THEN ${sql} END`;
const numbers = (stream) =>
  `list_transform(range(${draw(stream, 5)} + 2), lambda k: CAST(hash(id + k) % 20 AS INTEGER))`;
const floats = (stream) => `[${[0, 1, 2, 3].map((k) => `CAST(${draw(stream + k, 99)} + 1 AS FLOAT)`).join(', ')}]`;

/** Each column's SQL in DuckDB. Of those of one type, a derived call takes the earlier first. */
const COLUMNS = {
  x: sometimesNull(`(${draw(1, 999_983)} + 1) / 1000003`),
  y: `(${draw(2, 999_983)} + 1) / 1000003`,
  i: sometimesNull(draw(3, 100_000)),
  n: `${draw(4, 12)} + 1`,
  k: `${draw(5, 28)} + 1`,
  grp: draw(6, 1000),
  l: sometimesNull(`1400000000 + CAST(${draw(7, 300_000_000)} AS BIGINT)`),
  s: sometimesNull(`${word(8)} || ' ' || ${word(9)} || ' ' || ${draw(10, 100_000)} || ' ' || ${word(11)}`),
  w: word(12),
  ts: sometimesNull(`to_timestamp(1400000000 + ${draw(13, 300_000_000)})`),
  ts2: `to_timestamp(1400000000 + ${draw(14, 300_000_000)})`,
  ntz: `make_timestamp(epoch_us(ts2))`,
  dt: sometimesNull(`DATE '2000-01-01' + ${draw(15, 9000)}`),
  dt2: `DATE '2000-01-01' + ${draw(16, 9000)}`,
  b: sometimesNull(`${draw(17, 2)} = 0`),
  b2: `${draw(18, 3)} = 0`,
  bytes: 'encode(s)',
  bytes2: 'encode(w)',
  arr: sometimesNull(numbers(19)),
  arr2: `list_reverse(${numbers(20)})`,
  m: sometimesNull(`map(['a', w], [n, k])`),
  m2: `map(['b', 'c'], [k, grp])`,
  vec: floats(21),
  vec2: floats(25),
  price: sometimesNull(`${draw(29, 10_000_000)} / 100`),
  f: 'CAST(price AS FLOAT)',
  amount: 'CAST(price AS DECIMAL(15, 2))',
  rate: `CAST((${draw(30, 99)} + 1) / 100 AS DECIMAL(15, 2))`,
  wide: 'CAST(amount AS DECIMAL(38, 10))',
  words: `string_split(s, ' ')`,
  pairs: `[{'name': 'a', 'size': n}, {'name': w, 'size': k}]`,
  intText: 'CAST(i AS VARCHAR)',
  amountText: 'CAST(amount AS VARCHAR)',
  boolText: 'CAST(b AS VARCHAR)',
  dateText: 'CAST(dt AS VARCHAR)',
  timeText: 'CAST(ntz AS VARCHAR)',
  usTimeText: `strftime(ntz, '%m/%d/%Y %H:%M:%S')`,
  hexText: 'hex(bytes)',
  base64Text: 'to_base64(bytes)',
  url: `'https://shop' || k || '.example/p/' || i || '?source=' || w || '&page=' || n`,
  formText: 'url_encode(s)',
  csv: `i || ',' || w || ',' || amount`,
  json: `'{"n":' || i || ',"price":' || amount || ',"device":{"os":"' || w || '","v":[1,2,' || n || ']}}'`,
  jsonArray: 'CAST(to_json(arr) AS VARCHAR)',
};

/** Writes the rows that every function is timed on. Row groups are small enough for each core to have some. */
export async function writeFunctionData(path) {
  const duck = await (await duckdbApi().DuckDBInstance.create()).connect();
  const items = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS "${name}"`);
  await duck.run(`COPY (SELECT ${items.join(', ')}, id FROM range(${ROWS}) AS r(id)) TO '${path}' (FORMAT parquet)`);
  duck.closeSync();
}
