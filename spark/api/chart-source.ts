// Everything here goes through the public DataFrame API, so it runs on any engine.
import {
  type Aggregate,
  type Bins,
  type Box,
  type ChartSource,
  EDGE_TOLERANCE,
  type Extent,
  type Group,
  type Kind,
  type Measure,
  OUTLIER_CELLS,
  WHISKER_REACH,
} from '../../display/plot/sources/source.js';
import { quoteName } from '../plan/types.js';
import type { DataFrame } from './data-frame.js';
import { expr } from './functions/columns.js';
import type { LooseRow } from './row-types.js';

const SAMPLE_SEED = 1;
const POSITION = 'monotonically_increasing_id() AS position';

const double = (value: number): string => `CAST('${value}' AS DOUBLE)`;
const isFinite = (name: string): string => `abs(${name}) < ${double(Infinity)}`;
const numbered = (prefix: string, items: readonly unknown[]): string[] => items.map((_, index) => `${prefix}${index}`);
const aliased = (prefix: string, expressions: readonly string[]): string[] =>
  expressions.map((text, index) => `${text} AS ${prefix}${index}`);

function kindOf(type: string): Kind {
  if (/^(tinyint|smallint|int|bigint|float|double|decimal\(.*|void)$/.test(type)) return 'number';
  return /^(date|timestamp|timestamp_ntz)$/.test(type) ? 'time' : 'category';
}

function measured({ name, kind, log }: Measure): string {
  const value =
    kind === 'time'
      ? `timestampdiff(MILLISECOND, TIMESTAMP_NTZ '1970-01-01 00:00:00', CAST(${quoteName(name)} AS TIMESTAMP_NTZ))`
      : quoteName(name);
  return log ? `log10(${value})` : `CAST(${value} AS DOUBLE)`;
}

function grouped(rows: DataFrame, keys: readonly string[], aggregates: readonly string[]): DataFrame {
  const [first, ...rest] = aggregates.map((text) => expr(text));
  return rows.groupBy(...keys).agg(first, ...rest);
}

/** Answers a chart's questions in the engine, so that only what is drawn is fetched. */
export class FrameChartSource implements ChartSource {
  readonly #frame: DataFrame;

  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  async #types(names: readonly string[]): Promise<string[]> {
    if (names.length === 0) return [];
    return (await this.#frame.select(names.map(quoteName)).dtypes()).map(([, type]) => type);
  }

  /** Columns as a table shows them: a timestamp on the session's clock, and a float or a collection by its text. */
  async #shown(names: readonly string[]): Promise<string[]> {
    return (await this.#types(names)).map((type, index) => {
      const column = quoteName(names[index]);
      if (type === 'timestamp') return `CAST(${column} AS TIMESTAMP_NTZ)`;
      if (type === 'float') return `CAST(CAST(${column} AS STRING) AS DOUBLE)`;
      return kindOf(type) === 'category' ? `CAST(${column} AS STRING)` : column;
    });
  }

  async #groups(
    rows: DataFrame,
    keys: readonly string[],
    aggregates: readonly string[],
    most: number,
  ): Promise<Group[]> {
    const found = await grouped(rows, keys, [...aliased('a', aggregates), 'count(*) AS n', 'min(position) AS position'])
      .orderBy('position')
      .take(most + 1);
    return found.map((row) => ({
      keys: keys.map((key) => row[key] as unknown),
      values: numbered('a', aggregates).map((name) => row[name] as number | null),
      rowCount: row.n,
    }));
  }

  async kinds(names: readonly string[]): Promise<Kind[]> {
    return (await this.#types(names)).map(kindOf);
  }

  async rows(names: readonly string[], most: number): ReturnType<ChartSource['rows']> {
    const frame = this.#frame.selectExpr(...aliased('c', await this.#shown(names)));
    let rows: LooseRow[] = await (most === Infinity ? frame.collect() : frame.take(most + 1));
    let total = rows.length;
    if (total > most) {
      total = await frame.count();
      // A sample's size is only near what is asked for, so a few more are drawn, and random ones of them dropped.
      const fraction = Math.min(1, (most + 6 * Math.sqrt(most) + 10) / total);
      const drawn = frame.selectExpr('*', POSITION).sample({ fraction, seed: SAMPLE_SEED });
      rows = await drawn.orderBy(expr('xxhash64(position)')).limit(most).orderBy('position').collect();
    }
    return { columns: numbered('c', names).map((name) => rows.map((row) => row[name] as unknown)), total };
  }

  async groups(
    keys: readonly string[],
    values: readonly string[],
    aggregate: Aggregate,
    most: number,
  ): Promise<Group[]> {
    const isNumber = (await this.kinds(values)).map((kind) => kind === 'number');
    // As doubles, since a sum of 64-bit integers can overflow. NaN counts as missing, as it does in a Danfo frame.
    const inputs = values.map((name, index) =>
      isNumber[index] ? `nanvl(CAST(${quoteName(name)} AS DOUBLE), NULL)` : quoteName(name),
    );
    const rows = this.#frame.selectExpr(...aliased('k', await this.#shown(keys)), ...aliased('v', inputs), POSITION);
    const aggregates =
      values.length === 0 ? ['count(*)'] : numbered('v', values).map((name) => `${aggregate}(${name})`);
    return this.#groups(rows, numbered('k', keys), aggregates, most);
  }

  async extent(measure: Measure): Promise<Extent> {
    const [row] = await this.#frame
      .selectExpr(`${measured(measure)} AS v`)
      .selectExpr(`if(${isFinite('v')}, v, NULL) AS v`)
      .selectExpr(
        'min(v) AS min',
        'max(v) AS max',
        'count(v) AS count',
        'count(*) AS total',
        'max(abs(v - rint(v))) AS fraction',
      )
      .collect();
    return { min: row.min ?? 0, max: row.max ?? 0, count: row.count, total: row.total, isWhole: !row.fraction };
  }

  async binCounts(
    keys: readonly string[],
    measure: Measure,
    { start, step, count }: Bins,
    most: number,
  ): Promise<Group[]> {
    const bin = `least(floor((v - ${double(start)}) / ${double(step)} + ${double(EDGE_TOLERANCE)}), ${count - 1})`;
    const rows = this.#frame
      .selectExpr(
        ...aliased('k', await this.#shown(keys)),
        `${measured(measure)} AS v`,
        keys.length > 0 ? POSITION : '0 AS position',
      )
      .where(isFinite('v'))
      .selectExpr('*', `${bin} AS bin`);
    return this.#groups(rows, [...numbered('k', keys), 'bin'], [], most);
  }

  async boxes(keys: readonly string[], { name, log }: Measure, most: number): Promise<Box[]> {
    const scaled = log ? 'log10(v)' : 'v';
    const names = numbered('k', keys);
    const rows = this.#frame
      .selectExpr(...aliased('k', await this.#shown(keys)), `CAST(${quoteName(name)} AS DOUBLE) AS v`, POSITION)
      .selectExpr('*', `to_json(struct(0 AS zero${names.map((key) => `, ${key}`).join('')})) AS id`)
      .where(isFinite('v'));
    const found = await grouped(
      rows,
      ['id', ...names],
      [
        'percentile(v, array(0.25, 0.5, 0.75)) AS q',
        `coalesce(min(${scaled}), 0) AS start`,
        `coalesce(max(${scaled}) - min(${scaled}), 0) AS span`,
        'min(position) AS position',
      ],
    )
      .orderBy('position')
      .take(most + 1);
    if (found.length === 0) return [];
    const fences = this.#frame.sparkSession.createDataFrame(
      found.map(({ id, start, span, q: [low, median, high] }) => {
        const reach = WHISKER_REACH * (high - low);
        return { id, median, start, span, low: low - reach, high: high + reach };
      }),
    );
    const placed = rows.select('id', 'v').join(fences, 'id');
    const whiskers = await grouped(
      placed.where('v BETWEEN low AND high'),
      ['id'],
      ['min(v) AS least', 'max(v) AS greatest'],
    ).collect();
    const beyond = placed
      .where('v NOT BETWEEN low AND high')
      .selectExpr(
        'id',
        'v',
        'v > median AS above',
        `floor(try_divide(${scaled} - start, span / ${OUTLIER_CELLS})) AS cell`,
      );
    const outliers = await grouped(beyond, ['id', 'above', 'cell'], ['if(above, max(v), min(v)) AS v'])
      .orderBy('v')
      .collect();
    return found.map((row) => ({
      keys: names.map((key) => row[key] as unknown),
      quartiles: row.q,
      whiskers: whiskers
        .filter(({ id }) => id === row.id)
        .flatMap(({ least, greatest }) => [least, greatest] as number[]),
      outliers: outliers.filter(({ id }) => id === row.id).map(({ v }) => v as number),
    }));
  }
}
