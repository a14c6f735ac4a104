import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA, duckdbApi } from './peers.js';

const everyday = (file) => readFileSync(join(import.meta.dirname, 'everyday', file), 'utf8');

/** Lines of `name | SQL`, as pairs. */
export function piecesIn(file) {
  const lines = everyday(file).trim().split('\n');
  return lines.map((line) => /^(.+?) \| (.+)$/.exec(line).slice(1));
}

/** Fills a folder with the everyday data, in one format or in all. Gives a DuckDB connection that has its tables. */
export async function writeEverydayData(folder, format = undefined) {
  const duck = await (await duckdbApi().DuckDBInstance.create()).connect();
  const lines = everyday('data.sql').split('\n');
  const wanted = lines.filter((line) => !format || !line.startsWith('COPY') || line.includes(`.${format}'`));
  await duck.run(wanted.join('\n').replaceAll('{shared}', DATA).replaceAll('{dir}', folder));
  return duck;
}
