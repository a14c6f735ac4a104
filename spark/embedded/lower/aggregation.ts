import { type Resolved, contains, isFoldable, mapArgs, newAttribute, referencesOf } from '../resolved/expression.js';
import type { AnalyzedAggregate, Definition } from '../resolved/relation.js';
import { castSql } from '../sql/text.js';
import { type Block, ROW_NUMBER, blockOver, newBlock, selectSql } from './block.js';
import { ExpressionLowering } from './expressions.js';
import { Partials, isPrinting, withoutLabels } from './partial-aggregates.js';
import { type Place, lowerOver, nested, wanted } from './place.js';

const SAMPLE_ROWS = 16_384;
/** A second grouping pays when the first leaves at most this many groups of the sample's rows. */
const MOST_SAMPLE_GROUPS = SAMPLE_ROWS / 4;

/**
 * An aggregate's SQL may repeat its argument, so a computed one becomes a column first. With a clause such as FILTER it
 * stays, since it may fail on the rows that are left out.
 */
function withArgumentsHoisted(definitions: readonly Definition[]): {
  aggregates: Definition[];
  hoisted: Map<number, Resolved>;
} {
  const hoisted = new Map<number, Resolved>();
  const hoist = (arg: Resolved): Resolved => {
    if (arg.kind !== 'operation' || arg.role !== 'scalar' || isFoldable(arg) || arg.type.kind !== 'double') return arg;
    const column = newAttribute('', arg.type, arg.nullable);
    hoisted.set(column.id, arg);
    return column;
  };
  const isPlain = (node: Resolved): boolean =>
    node.kind === 'operation' && node.role === 'aggregate' && node.variant === undefined;
  const aggregates = definitions.map((own) =>
    isPlain(own.expression) ? { ...own, expression: mapArgs(own.expression, hoist) } : own,
  );
  return { aggregates, hoisted };
}

/** A block that is ready for its GROUP BY, with the SQL of each key and each aggregate. */
interface Grouping {
  readonly block: Block;
  readonly keys: readonly string[];
  /** What to select for the keys, where that is not what the rows are grouped by. */
  readonly labels?: readonly string[];
  readonly sqls: readonly string[];
}

/** Keys are computed in a step of their own, so that GROUP BY names plain columns and an aggregate never reads one. */
function group(
  keyExpressions: readonly Resolved[],
  definitions: readonly Definition[],
  source: Block,
  place: Place,
  partials?: Partials,
): Grouping {
  const { isLive } = place;
  const keyIds = keyExpressions.map((_, index) => ROW_NUMBER - 1 - index);
  const { aggregates, hoisted } = withArgumentsHoisted(definitions);
  const [keyed, keySqls] = lowerOver(source, [...keyExpressions, ...hoisted.values()], place, (lowering) =>
    // Two maps are one key whatever the order of their entries.
    [
      ...keyExpressions.map((key) =>
        key.type.kind === 'map' ? `map_from_entries(list_sort(map_entries(${lowering.sql(key)})))` : lowering.sql(key),
      ),
      ...[...hoisted.values()].map((arg) => lowering.sql(arg)),
    ],
  );
  [...keyIds, ...hoisted.keys()].forEach((id, index) => keyed.columns.set(id, keySqls[index]));
  const withKeys: Place = { ...place, isLive: (id) => keyIds.includes(id) || hoisted.has(id) || isLive(id) };
  const [block, sqls] = lowerOver(nested(keyed, withKeys), [], withKeys, (lowering) => {
    if (partials) lowering.callAggregatesThrough((parts, call) => partials.merged(parts, call));
    return aggregates.map(({ expression }) => lowering.sql(expression));
  });
  return { block, keys: keyIds.map((id) => block.columns.get(id)!), sqls };
}

/** A key that only prints a value is printed once a group. */
function groupOnce(
  keys: readonly Resolved[],
  definitions: readonly Definition[],
  source: Block,
  place: Place,
): Grouping {
  const values = keys.map((key) => (isPrinting(key) ? key.args[0] : key));
  const grouping = group(values, definitions, source, place);
  const labels = keys.map((key, index) => {
    if (key === values[index]) return grouping.keys[index];
    const column = newAttribute('', values[index].type, values[index].nullable);
    const groups = newBlock('', [[column.id, grouping.keys[index]]]);
    return new ExpressionLowering(groups, place.query).sql(mapArgs(key, () => column));
  });
  return { ...grouping, labels };
}

type Split = NonNullable<ReturnType<typeof withoutLabels>>;

/** Groups by what the keys are made of, and then merges those groups. A key is so computed once a group, not once a row. */
function groupTwice(
  split: Split,
  definitions: readonly Definition[],
  source: Block,
  place: Place,
): Grouping | undefined {
  const { query } = place;
  const partials = new Partials(query);
  const first = group([...split.parts.values()], definitions, source, place, partials);
  if (!partials.canMerge) return undefined;
  const [names, keys] = [first.keys, split.keys].map((each) => each.map(() => query.freshName('c')));
  const items = [...first.keys.map((sql, index) => `${sql} AS ${names[index]}`), ...partials.items()];
  const groups = blockOver(
    selectSql({ ...first.block, groupBy: first.keys.join(', ') }, items),
    [...split.parts.keys()],
    names,
    query,
  );
  const lowering = new ExpressionLowering(groups, query);
  const labels = split.keys.map((key, index) => `${lowering.sql(key)} AS ${keys[index]}`);
  return { block: blockOver(selectSql(groups, ['*', ...labels]), [], [], query), keys, sqls: first.sqls };
}

/** Whether the keys' parts can be computed for a table's first rows, cheaply and unseen. */
function canSample({ parts }: Split, source: Block): boolean {
  const isPlain = (part: Resolved): boolean =>
    !contains(part, 'javascript', 'volatile', 'rowNumber') &&
    !referencesOf(part).some(({ id }) => source.heavy.has(id));
  return source.fromKind === 'table' && !source.closed && [...parts.values()].every(isPlain);
}

/** The SQL for the groups of the table's first rows. It has no filter, which could make it read them all. */
function sampleSql({ parts }: Split, { from, columns }: Block, { query }: Place): string {
  const sample = newBlock(from, columns);
  const lowering = new ExpressionLowering(sample, query);
  const items = [...parts.values()].map((part) => `${lowering.sql(part)} AS ${query.freshName('c')}`);
  return `(SELECT DISTINCT * FROM (${selectSql({ ...sample, limit: `LIMIT ${SAMPLE_ROWS}` }, items)}))`;
}

/** The items for the keys and the grouping's id, and what follows GROUP BY. */
function withGroupingSets(
  { keys: definitions, sets }: AnalyzedAggregate,
  keys: readonly string[],
): { labels: string[]; groupingId: string; groupBy: string } {
  const { positions } = sets!;
  const grouped = new Set(positions.flat());
  const bits = keys.map(
    (key, index) => `${grouped.has(index) ? `GROUPING(${key})` : 1} * ${2 ** (keys.length - 1 - index)}`,
  );
  const lists = positions.map((set) => `(${set.map((position) => keys[position]).join(', ')})`);
  return {
    labels: keys.map((key, index) => (grouped.has(index) ? key : castSql('NULL', definitions[index].attribute.type))),
    groupingId: `CAST(${bits.join(' + ') || 0} AS BIGINT)`,
    // With no rows Spark has no grand total either.
    groupBy: `GROUPING SETS (${lists.join(', ')}) HAVING count(*) > 0`,
  };
}

export function lowerAggregate(step: AnalyzedAggregate, source: Block, place: Place): Block {
  const { query, isRead } = place;
  const keyExpressions = step.keys.map(({ expression }) => expression);
  const aggregates = wanted(step.aggregates.values(), isRead);
  const ids = [...step.keys, ...aggregates].map(({ attribute }) => attribute.id);
  if (step.sets) ids.push(step.sets.groupingId.id);
  const names = ids.map(() => query.freshName('c'));
  const select = (block: Block, groupBy: string, items: readonly string[]): string => {
    const named = items.map((sql, index) => `${sql} AS ${names[index]}`);
    // The count makes this an aggregation even when nothing else does.
    return selectSql({ ...block, groupBy }, groupBy ? named : [...named, 'count(*)']);
  };
  if (step.sets) {
    const { block, keys, sqls } = group(keyExpressions, aggregates, source, place);
    const { labels, groupingId, groupBy } = withGroupingSets(step, keys);
    return blockOver(select(block, groupBy, [...labels, ...sqls, groupingId]), ids, names, query);
  }
  const groupingSql = ({ block, keys, labels = keys, sqls }: Grouping): string =>
    select(block, keys.join(', '), [...labels, ...sqls]);
  const copy = (): Block => ({ ...source, columns: new Map(source.columns) });
  const once = groupingSql(groupOnce(keyExpressions, aggregates, copy(), place));
  // A subquery is lowered only once, since that may prepare work that must not be done twice.
  const hasSubquery = [...step.keys, ...aggregates].some(({ expression }) => contains(expression, 'subquery'));
  const split = hasSubquery ? undefined : withoutLabels(keyExpressions);
  const twice = split && canSample(split, source) && groupTwice(split, aggregates, copy(), place);
  if (!twice) return blockOver(once, ids, names, query);

  const [sample, merging, chosen] = [sampleSql(split, source, place), groupingSql(twice), query.job.newSource()];
  query.preparations.push(async () => {
    // The sample can fail on a row that a filter leaves out.
    const groups = await query.job.count(sample).catch(() => Infinity);
    query.job.defineSource(chosen, groups <= MOST_SAMPLE_GROUPS ? merging : once);
  });
  return blockOver(`FROM ${chosen}`, ids, names, query);
}
