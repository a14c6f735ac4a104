import assert from 'node:assert';
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { setOutput, output } from '../dist/display/output.js';
import { piecesIn, writeEverydayData } from './everyday-data.js';
import { assertSameRows, best, geometricMean, haveSameRows, inTurns, report } from './measure.js';
import { converse, installSail } from './peers.js';

const ROUNDS = 2;
const TRIPS = `id bigint, vendorID string, tpepPickupDateTime timestamp, tpepDropoffDateTime timestamp, passengerCount int,
  tripDistance double, startLon double, startLat double, endLon double, endLat double, rateCodeId int,
  storeAndFwdFlag string, paymentType string, fareAmount double, extra double, mtaTax double,
  improvementSurcharge double, tipAmount double, tollsAmount double, totalAmount double`;

const csv = (file, options, schema) => ({ file, format: 'csv', options: { header: true, ...options }, schema });
const inferred = { inferSchema: true };
const VIEWS = {
  trips: { file: 'trips.parquet', format: 'parquet', options: {} },
  csv_plain: csv('trips.csv'),
  csv_inferred: csv('trips.csv', inferred),
  csv_typed: csv('trips.csv', {}, TRIPS),
  csv_texts: csv('texts.csv', { escape: '"' }),
  csv_gzip: csv('trips.csv.gz', inferred),
  json_flat: { file: 'trips.json', format: 'json', options: {} },
  json_nested: { file: 'events.json', format: 'json', options: {} },
  text_lines: { file: 'trips.csv', format: 'text', options: {} },
};

const fares = (view) =>
  `SELECT paymentType, count(*), round(sum(fareAmount)), max(storeAndFwdFlag) FROM ${view} GROUP BY 1`;
const ADDED = [
  ['csv in gzip', fares('csv_gzip')],
  ['nested json', 'SELECT device.os, count(*), sum(size(tags)), sum(device.v) FROM json_nested GROUP BY 1'],
  ['write json', 'WRITE json SELECT * FROM trips WHERE id % 3 = 0'],
];

/** The same CSV, off the straight path: how to make it from the lines of trips.csv, and the options that Spark needs. */
const VARIANTS = [
  ['in windows-1252', (line) => line.replace(/,[NY],/, ',d\xe9j\xe0 \x80,'), { encoding: 'windows-1252' }],
  ['with semicolons', (line) => line.replaceAll(',', ';'), { sep: ';' }],
  [
    'with a malformed row in a thousand',
    (line, index) => {
      if (index % 1000 !== 999) return line;
      return index % 2000 === 999 ? line.replace(/,[^,]*$/, '') : line.replace(/^\d+/, 'n/a');
    },
    {},
  ],
];

function variantPieces(folder) {
  const lines = readFileSync(join(folder, 'trips.csv'), 'latin1').split('\n');
  return VARIANTS.flatMap(([name, change, options], index) => {
    const file = `variant${index}.csv`;
    writeFileSync(join(folder, file), '');
    for (let start = 0; start < lines.length; start += 100_000) {
      const changed = lines.slice(start, start + 100_000).map((line, at) => line && `${change(line, start + at)}\n`);
      writeFileSync(join(folder, file), changed.join(''), { encoding: 'latin1', flag: 'a' });
    }
    VIEWS[`inferred${index}`] = csv(file, { ...inferred, ...options });
    VIEWS[`typed${index}`] = csv(file, options, TRIPS);
    return [
      [`csv ${name}, types inferred`, fares(`inferred${index}`)],
      [`csv ${name}, with a schema`, fares(`typed${index}`)],
    ];
  });
}

export async function measure(folder) {
  const duck = await writeEverydayData(folder);
  await duck.run("DROP TABLE events; DROP TABLE trips; SET TimeZone = 'UTC'");
  const variants = variantPieces(folder);
  setOutput({ ...output(), notice: () => undefined });
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  const peers = [
    { name: 'Spark', ...converse('everyday.py', folder) },
    { name: 'Sail', ...converse('everyday.py', folder, installSail()) },
  ];
  for (const peer of peers) await peer.ask(peer.name);

  async function ours({ views, sql, write }) {
    for (const [name, { path, format, schema, options }] of Object.entries(views))
      spark.read.load(path, format, schema, options).createOrReplaceTempView(name);
    if (write) return spark.sql(sql).write.save(write.path, write.format, write.options);
    return (await spark.sql(sql).collect()).map(Object.values);
  }

  /** DuckDB's own reader checks what was written. */
  async function summaryOf({ path, format }) {
    const source = `read_${format}('${path}/*.${format}') AS t(id, vendor, pickup, dropoff, passengers, distance, longitude)`;
    const sql = `SELECT count(*), sum(id), sum(distance), sum(longitude), sum(epoch(pickup::TIMESTAMP)) FROM ${source}`;
    return (await duck.runAndReadAll(sql)).getRowsJS();
  }

  /** Each run gets its files under a new path, so that no engine has read them before. */
  let runCount = 0;
  async function timed(text, run) {
    const scratch = join(folder, `run${runCount++}`);
    mkdirSync(scratch);
    const [, format, sql] = /^(?:WRITE (\w+) )?(.+)$/.exec(text);
    const used = Object.entries(VIEWS).filter(([name]) => new RegExp(`\\b${name}\\b`).test(sql));
    const views = Object.fromEntries(used.map(([name, view]) => [name, { ...view, path: join(scratch, view.file) }]));
    for (const { file, path } of Object.values(views)) linkSync(join(folder, file), path);
    const write = format && { path: join(scratch, 'out'), format, options: format === 'csv' ? { header: true } : {} };
    const { seconds = Infinity, result, error } = await run({ views, sql, write });
    const rows = write && !error ? await summaryOf(write) : result;
    rmSync(scratch, { recursive: true });
    return { seconds, rows, error };
  }

  /** Gives our time over Spark's, and over Sail's where it has the same answer. */
  async function compare([name, text]) {
    const [own, sparks, sails] = await inTurns(
      ROUNDS,
      () => timed(text, (request) => best(1, () => ours(request))),
      ...peers.map((peer) => () => timed(text, peer.ask)),
    );
    assert(!sparks.error, sparks.error);
    assertSameRows(own.rows, sparks.rows, name);
    report(name, own.seconds, 'Spark', sparks.seconds, 's', 1);
    const ofSpark = own.seconds / sparks.seconds;
    if (!haveSameRows(own.rows, sails.rows)) {
      console.log(`| ${name} | | Sail ${sails.error ? 'fails' : 'gives another answer'} | | |`);
      return { ofSpark };
    }
    report(name, own.seconds, 'Sail', sails.seconds, 's');
    return { ofSpark, ofSail: own.seconds / sails.seconds };
  }

  const ratios = [];
  for (const piece of [...piecesIn('files.sql'), ...ADDED]) ratios.push(await compare(piece));
  report(
    'everyday files, geometric mean',
    geometricMean(ratios.map(({ ofSpark }) => ofSpark)),
    'Spark',
    1,
    'times',
    0.5,
  );
  report(
    'everyday files, geometric mean',
    geometricMean(ratios.flatMap(({ ofSail }) => ofSail ?? [])),
    'Sail',
    1,
    'times',
  );
  for (const piece of variants) await compare(piece);
  await Promise.all([spark.stop(), ...peers.map((peer) => peer.end())]);
}
