import { type Resolved, contains, referencesOf } from '../resolved/expression.js';
import type { Definition } from '../resolved/relation.js';
import { type Block, ROW_NUMBER, isColumnName, nest } from './block.js';
import { ExpressionLowering, RowNumberNeeded } from './expressions.js';
import type { Query } from './query.js';

/** Where a step stands in its chain. */
export interface Place {
  readonly query: Query;
  /** Whether a later step, or the result, reads this column. */
  isRead(id: number): boolean;
  /** Whether this step, a later one or the result reads this column. */
  isLive(id: number): boolean;
}

export function wanted(definitions: Iterable<Definition>, isRead: Place['isRead']): Definition[] {
  return [...definitions].filter(({ attribute }) => isRead(attribute.id));
}

export function nested(block: Block, { query, isLive }: Place): Block {
  return nest(block, query, isLive);
}

/** The block with each row's position as a plain column. */
export function numbered(source: Block, place: Place): Block {
  const block = source.closed || source.orderBy ? nested(source, place) : source;
  block.columns.set(ROW_NUMBER, 'row_number() OVER ()');
  return nest(block, place.query, (id) => id === ROW_NUMBER || place.isLive(id));
}

/** Lowers `expressions` over the block, nesting it first where they cannot join it. */
export function lowerOver<Result>(
  source: Block,
  expressions: readonly Resolved[],
  place: Place,
  lower: (lowering: ExpressionLowering) => Result,
): [Block, Result] {
  const readsHeavy = (expression: Resolved): boolean => referencesOf(expression).some(({ id }) => source.heavy.has(id));
  const readsComputed = (expression: Resolved): boolean =>
    referencesOf(expression).some(({ id }) => !isColumnName(source.columns.get(id) ?? ''));
  // A subquery that stays beside its joins can be moved below them.
  const needsOwnBlock = (expression: Resolved): boolean =>
    contains(expression, 'subquery') && (source.fromKind !== 'join' || !!source.orderBy || readsComputed(expression));
  const mustNest =
    source.closed ||
    expressions.some((expression) => needsOwnBlock(expression) || (source.heavy.size > 0 && readsHeavy(expression)));
  let block = mustNest ? nested(source, place) : source;
  try {
    return [block, lower(new ExpressionLowering(block, place.query))];
  } catch (error) {
    if (!(error instanceof RowNumberNeeded)) throw error;
    block = numbered(block, place);
    const result = lower(new ExpressionLowering(block, place.query));
    block.columns.delete(ROW_NUMBER);
    return [block, result];
  }
}
