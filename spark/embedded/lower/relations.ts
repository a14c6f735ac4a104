import { blame } from '../../plan/blame.js';
import { lowerFiles } from '../files/scan.js';
import { type Attribute, contains, referencesOf } from '../resolved/expression.js';
import type { Analyzed, UnaryAnalyzed } from '../resolved/relation.js';
import { lowerInPages, stepsToLimit } from './async-calls.js';
import { type Link, asyncDefinition, withAsyncSteps } from './async-steps.js';
import { type Block, selectOf } from './block.js';
import { lowerJoin } from './joins.js';
import type { Place } from './place.js';
import type { Query } from './query.js';
import { lowerSetOperation } from './set-operations.js';
import { lowerCached, lowerRange, lowerRecursion, lowerScan, lowerValues, tableBlock } from './sources.js';
import { columnsBornIn, definitionsOf, expressionsOf, lowerStep } from './steps.js';

function lowerSource(
  plan: Exclude<Analyzed, UnaryAnalyzed>,
  isRead: (id: number) => boolean,
  steps: readonly UnaryAnalyzed[],
  query: Query,
): Block {
  const limit = steps.reduce((rows, step) => rowsNeeded(step, rows), Infinity);
  switch (plan.kind) {
    case 'scan':
      return lowerScan(plan, isRead, limit, query);
    case 'files':
      return lowerFiles(plan, isRead, limit, steps, query);
    case 'table':
      return tableBlock(plan.table.storage, plan.output, query);
    case 'values':
      return lowerValues(plan, query);
    case 'range':
      return lowerRange(plan, query);
    case 'join':
      return lowerJoin(plan, isRead, query);
    case 'setOperation':
      return lowerSetOperation(plan, isRead, limit, query);
    case 'recursion':
      return lowerRecursion(plan, limit, query);
    case 'previousLevel':
      return tableBlock(query.levels.get(plan.table)!, plan.output, query);
  }
}

/** How many of its input's rows a step can read, if it gives at most `limit`. */
function rowsNeeded(step: UnaryAnalyzed, limit: number): number {
  if (step.kind === 'limit') return Math.min(limit, step.limit ?? Infinity) + step.offset;
  return step.kind === 'project' && !step.definitions.some(({ expression }) => contains(expression, 'window'))
    ? limit
    : Infinity;
}

/** Lowers a step, which then takes the blame for what goes wrong in its SQL, or in preparing for it. */
function lowerBlaming(builtAt: Error | undefined, { job, preparations }: Query, lower: () => Block): Block {
  const earlier = preparations.length;
  const block = job.suspects.lowering({ builtAt }, lower);
  for (let index = earlier; index < preparations.length; index++) {
    const prepare = preparations[index];
    preparations[index] = () => prepare().catch((error: unknown) => Promise.reject(blame(error as Error, { builtAt })));
  }
  return block;
}

/** Steps from the top down, and the columns that each must give. */
class Chain {
  readonly links: Link[] = [];
  /** For each column, the number of steps that lie above its last reader. The result is reader 0. */
  readonly lastReader: Map<number, number>;
  hasAsyncCall = false;

  constructor(columns: readonly Attribute[]) {
    this.lastReader = new Map(columns.map(({ id }) => [id, 0]));
  }

  get steps(): UnaryAnalyzed[] {
    return this.links.map(({ step }) => step);
  }

  readAbove(depth: number): Place['isRead'] {
    return (id) => (this.lastReader.get(id) ?? Infinity) <= depth;
  }

  add(link: Link, query: Query): void {
    const expressions = expressionsOf(link.step, this.readAbove(this.links.length));
    this.links.push(link);
    this.hasAsyncCall ||= expressions.some((expression) => contains(expression, 'async'));
    for (const { attribute, expression } of definitionsOf(link.step)) query.columnNames.set(expression, attribute.name);
    for (const { id } of expressions.flatMap((expression) => referencesOf(expression)))
      if (!this.lastReader.has(id)) this.lastReader.set(id, this.links.length);
  }
}

/** Lowers the steps of a chain over its source, from the bottom up. */
function lowerLinks(chain: Chain, source: Block, query: Query): Block {
  const { links, steps } = chain;
  const placeOf = (top: number, bottom: number): Place => ({
    query,
    isRead: chain.readAbove(top),
    isLive: chain.readAbove(bottom + 1),
  });
  const lowerAt = (block: Block, depth: number): Block =>
    lowerBlaming(links[depth].builtAt, query, () => lowerStep(steps[depth], block, placeOf(depth, depth)));
  let block = source;
  for (let depth = steps.length - 1; depth >= 0; depth--) {
    const isCall = chain.hasAsyncCall && asyncDefinition(steps[depth]);
    const count = isCall ? stepsToLimit(steps.slice(0, depth + 1).reverse()) : 0;
    if (count === 0) {
      block = lowerAt(block, depth);
      continue;
    }
    const depths = Array.from({ length: count }, (_, index) => depth - index);
    const top = depth - count + 1;
    const needed = steps.slice(0, top).reduce((rows, step) => rowsNeeded(step, rows), Infinity);
    block = lowerInPages(block, needed, placeOf(top, depth), (page) => depths.reduce(lowerAt, page));
    depth = top;
  }
  return block;
}

/**
 * Goes down the chain of steps to learn which columns each must give, and back up to build the SQL. A column that
 * nobody reads is never computed.
 */
export function lowerChain(top: Analyzed, columns: readonly Attribute[], query: Query, isResult = false): Block {
  let chain = new Chain(columns);
  // A cached frame cannot serve a filter on a column that it dropped.
  const cacheKey = (frame: Analyzed): object | undefined => {
    const key = frame.frameId === undefined ? undefined : query.services.cachedFrames.get(frame.frameId)?.deref();
    const born =
      key &&
      new Set(
        chain.steps
          .flatMap(columnsBornIn)
          .concat(frame.output)
          .map(({ id }) => id),
      );
    return born && [...chain.lastReader.keys()].every((id) => born.has(id)) ? key : undefined;
  };
  // A frame's plan may be several steps, of which the top one says where it was built.
  let builtAt = query.job.suspects.current?.builtAt;
  let plan = top;
  let orderShows = isResult;
  for (; 'input' in plan && !cacheKey(plan); plan = plan.input) {
    builtAt = plan.builtAt ?? builtAt;
    if (plan.kind === 'sort' && plan.incidental && !orderShows) continue;
    orderShows = orderShows && plan.kind !== 'sort' && plan.kind !== 'aggregate';
    chain.add({ step: plan, builtAt }, query);
  }
  const key = cacheKey(plan);
  if (chain.hasAsyncCall) {
    const links = withAsyncSteps(chain.links, (depth) => chain.readAbove(depth));
    chain = new Chain(columns);
    for (const link of links) chain.add(link, query);
  }
  const { steps } = chain;
  const source = lowerBlaming(plan.builtAt ?? builtAt, query, () =>
    key
      ? lowerCached(plan, key, query)
      : lowerSource(plan as Exclude<Analyzed, UnaryAnalyzed>, chain.readAbove(steps.length), steps, query),
  );
  return lowerLinks(chain, source, query);
}

/** The SELECT that gives these columns of a plan, each in exactly its storage type, and their names in it. */
export function lowerSelect(
  plan: Analyzed,
  columns: readonly Attribute[],
  query: Query,
  isResult = false,
): { sql: string; names: string[] } {
  return selectOf(lowerChain(plan, columns, query, isResult), columns, query);
}

/** The SELECT of all a plan's columns, once whatever it reads has been made ready. */
export async function prepareSelect(plan: Analyzed, query: Query): Promise<{ sql: string; names: string[] }> {
  const select = lowerSelect(plan, plan.output, query, true);
  for (const prepare of query.preparations) await prepare();
  return select;
}
