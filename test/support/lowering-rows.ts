import fc from 'fast-check';

const joined = (pieces: readonly string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));

/** Mostly the text itself, and otherwise with one piece put in or written over a character. */
const damaged = (texts: fc.Arbitrary<string>, pieces: readonly string[]) =>
  fc.tuple(texts, fc.nat(), fc.nat(5), fc.constantFrom('', ...pieces)).map(([text, place, kind, piece]) => {
    const letters = [...text];
    if (kind < 2) letters.splice(place % (letters.length + 1), kind, piece);
    return letters.join('');
  });

const digits = (most: number) =>
  fc.integer({ min: 1, max: most }).chain((count) => fc.bigInt(0n, 10n ** BigInt(count) - 1n));

/** A decimal's text. Its size is anything up to the type's, and it often ends in a tie. */
const decimalText = (precision: number, scale: number) =>
  fc
    .tuple(fc.boolean(), fc.oneof(digits(precision), digits(Math.min(precision, 15))), fc.nat(2 * scale + 2))
    .map(([isNegative, size, tie]) => {
      const text = String(size).padStart(precision, '0');
      const tied = tie > scale ? text : text.slice(0, precision - tie - 1) + '5'.padEnd(tie + 1, '0');
      return `${isNegative ? '-' : ''}0${tied.slice(0, precision - scale)}.${tied.slice(precision - scale)}0`;
    });

const double = fc.oneof(
  fc.double(),
  fc.double({ min: -1e7, max: 1e7, noNaN: true }),
  fc
    .tuple(digits(17), fc.integer({ min: -18, max: 2 }), fc.constantFrom('', '-'))
    .map(([size, power, sign]) => Number(`${sign}${size}e${power}`)),
  fc
    .tuple(digits(7), fc.nat(7), fc.constantFrom('', '-'))
    .map(([size, places, sign]) => Number(`${sign}${size}5e-${places}`)),
  fc.constantFrom(0, -0, NaN, Infinity, -Infinity, 0.5, 0.125, 999.995, 999.9999, -0.001, 99999.996, 0.999, 1e15),
);

const JSON_LEAVES =
  String.raw`1 0 -0 -7 200 3000000000 9223372036854775807 9223372036854775808 123456789012345678901234 1.5 1.50 -2.0 0.001
  0.0001 1e2 1E-400 1e400 12345678.5 0.1234567890123456789 5.000000000000000001 true false null null "" "x" "12" "-" "1e2" "NaN" "é中😀" "{a" "[1]"
  "a\nb\"\u00e9" "\ud83d\ude00" "2020-02-29" "longer_than_twelve_bytes" [] {} [1,2] [1,null]`.split(/\s+/);
const { json } = fc.letrec<{ json: string; value: string; array: string }>((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, { arbitrary: fc.constantFrom(...JSON_LEAVES), weight: 3 }, tie('json')),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
  json: fc.oneof(
    {
      weight: 3,
      arbitrary: fc
        .array(fc.tuple(fc.constantFrom('a', 'a', 'b', 'b', 'c', 'é', 'A', '\\u0061'), tie('value')), { maxLength: 3 })
        .map((members) => `{${members.map(([name, value]) => `"${name}":${value}`).join()}}`),
    },
    tie('array'),
  ),
}));

const url = fc
  .tuple(
    fc.constantFrom('http://', 'https://', 'https://', 'git+ssh://', '//', 'mailto:'),
    fc.constantFrom('a.example', 'shop-1.b.example', 'host', '10.0.0.1', 'a.1b', 'me@a.example', 'a_b.example', 'a.'),
    fc.constantFrom('', '', ':80', ':'),
    fc.constantFrom('', '/', '/p/1', '/a%20b;c=1', '//x'),
    fc.constantFrom('', '?', '?k=1', '?kk=1&k=&k=2', '?a=k=1&&k=%2F?[]', '?k&j=2', '?j=1&k='),
    fc.constantFrom('', '', '#', '#top?k=3'),
  )
  .map((parts) => parts.join(''));

const moment = fc
  .oneof(fc.integer({ min: -2e9, max: 2e9 }), fc.integer({ min: 1.58e9, max: 1.6e9 }))
  .map((seconds) => new Date(seconds * 1000).toISOString().slice(0, 19));

/** Each column's type and values. Decimals are text, so that they keep all their digits. */
const COLUMNS: Record<string, [type: string, values: fc.Arbitrary<unknown>]> = {
  x: ['double', double],
  i: ['int', fc.oneof(fc.integer(), fc.integer({ min: -2000, max: 2000 }))],
  n: ['int', fc.integer({ min: -7, max: 7 })],
  l: ['bigint', fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), digits(18))],
  d4: ['decimal(4, 1)', decimalText(4, 1)],
  d12: ['decimal(12, 2)', decimalText(12, 2)],
  d15: ['decimal(15, 2)', decimalText(15, 2)],
  d18: ['decimal(18, 6)', decimalText(18, 6)],
  d25: ['decimal(25, 0)', decimalText(25, 0)],
  d38: ['decimal(38, 10)', decimalText(38, 10)],
  s: ['string', fc.oneof(joined([...'aAbcHhwZz019  ,;_@[`{'], 30), joined([...'aB1  ,\t\n\r\0éß中😀\u0085'], 12))],
  bytes: [
    'binary',
    fc.oneof(
      fc.uint8Array({ maxLength: 70 }),
      fc.string({ unit: 'binary' }).map((text) => new Uint8Array(Buffer.from(text))),
    ),
  ],
  numeral: [
    'string',
    fc.oneof(
      damaged(fc.oneof(double.map(String), decimalText(7, 4).map(Number).map(String)), [
        ...'_+-.e dx,\t',
        'nan',
        'inf',
      ]),
      joined([...'019.,$-e'], 7),
    ),
  ],
  json: ['string', damaged(json, [...',"\' \n\\0{}[]:.', 'NaN', 'inf'])],
  url: ['string', damaged(url, [...' %#?/:-.@é|[&'])],
  moment: [
    'string',
    damaged(
      fc.tuple(moment, fc.constantFrom('', 'Z', '.25', '.123456Z')).map((parts) => parts.join('')),
      [...'039 Z'],
    ),
  ],
  ts: ['timestamp', moment.map((text) => new Date(`${text}Z`))],
  arr: ['array<int>', fc.array(fc.option(fc.integer({ min: -3, max: 3 })), { maxLength: 5 })],
};

/** Seeded rows of ordinary and awkward values, of which one in twenty is null. */
export function loweringRows(seed: number, count: number): { rows: unknown[][]; schema: string } {
  const columns = Object.values(COLUMNS).map(([, values], index) =>
    fc.sample(fc.option(fc.noBias(values), { freq: 20 }), { seed: seed * 100 + index, numRuns: count }),
  );
  const fields = Object.entries(COLUMNS).map(([name, [type]]) => `${name} ${type}`);
  return {
    rows: Array.from({ length: count }, (_, id) => [id, ...columns.map((column) => column[id])]),
    schema: `id int, ${fields.join(', ')}`,
  };
}
