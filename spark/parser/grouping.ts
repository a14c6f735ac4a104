import type { Expression } from '../plan/expression.js';
import { type GroupBy, cubeSets, rollupSets } from '../plan/relation.js';
import type { Cursor } from './cursor.js';
import { readExpression } from './operators.js';
import { valuesOfRow } from './primaries.js';

/** CUBE doubles its sets with each key. Spark stops at this many too. */
const MAX_GROUPING_SETS = 4096;

/** Reads what follows GROUP BY. A key written twice gets two positions; the analyzer merges them. */
export function readGroupBy(cursor: Cursor): GroupBy {
  const keys: Expression[] = [];
  let analytic = false;

  const add = (key: Expression): number => keys.push(key) - 1;

  const checkCount = (count: number): void => {
    if (count > MAX_GROUPING_SETS)
      throw cursor.error(
        'GROUPING_SIZE_LIMIT_EXCEEDED',
        `A query may have at most ${MAX_GROUPING_SETS} grouping sets.`,
      );
  };

  const expand = (keyword: string, groups: number[][]): number[][] => {
    if (keyword === 'ROLLUP') return rollupSets(groups);
    checkCount(2 ** groups.length);
    return cubeSets(groups);
  };

  const readSet = (): number[] => {
    if (cursor.accept('(', ')')) return [];
    const bracketed = cursor.sees('(');
    const key = readExpression(cursor);
    return (bracketed ? valuesOfRow(key) : [key]).map(add);
  };

  const readAnalytics = (): number[][] | undefined => {
    const keyword = cursor.peek(1).key === '(' ? cursor.acceptAny('ROLLUP', 'CUBE') : undefined;
    if (!keyword && !cursor.accept('GROUPING', 'SETS')) return undefined;
    analytic = true;
    return keyword
      ? expand(keyword, cursor.bracketedList(readSet))
      : cursor.bracketedList(() => readAnalytics() ?? [readSet()]).flat();
  };

  const elements = cursor.list(
    () => readAnalytics() ?? (cursor.accept('(', ')') ? [[]] : [[add(readExpression(cursor))]]),
  );
  if (cursor.accept('WITH'))
    return {
      keys,
      sets: expand(
        cursor.expectAny('ROLLUP', 'CUBE'),
        keys.map((_, index) => [index]),
      ),
    };
  if (cursor.sees('GROUPING', 'SETS')) return { keys, sets: readAnalytics() };
  if (analytic) {
    checkCount(elements.reduce((count, sets) => count * sets.length, 1));
    return {
      keys,
      sets: elements.reduce((left, right) => left.flatMap((set) => right.map((more) => [...set, ...more]))),
    };
  }
  const [only] = keys;
  return keys.length === 1 && only.kind === 'column' && only.name.join('.').toUpperCase() === 'ALL'
    ? { keys: 'all' }
    : { keys };
}
