import type { Attribute } from '../resolved/expression.js';
import type { Analyzed, AnalyzedSetOperation } from '../resolved/relation.js';
import { hasAsyncCall } from './async-steps.js';
import { type Block, blockOver } from './block.js';
import type { Query } from './query.js';
import { lowerSelect } from './relations.js';

/** The branches of a union of unions, in order. */
function unionBranches(union: AnalyzedSetOperation): Analyzed[] {
  const branches: Analyzed[] = [];
  for (const pending: Analyzed[] = [union]; pending.length > 0;) {
    const plan = pending.pop()!;
    if (plan.kind === 'setOperation' && plan.operator === 'union') pending.push(plan.right, plan.left);
    else branches.push(plan);
  }
  return branches;
}

/** Bracketed as a balanced tree, which keeps DuckDB's recursion shallow. */
function balanced(selects: readonly string[], keyword: string): string {
  if (selects.length === 1) return selects[0];
  const middle = selects.length >> 1;
  return `(${balanced(selects.slice(0, middle), keyword)}) ${keyword} (${balanced(selects.slice(middle), keyword)})`;
}

/** Async calls are made before the query runs, so DuckDB's own early end cannot spare them. */
function limitedIfAsync(branch: Analyzed, limit: number): Analyzed {
  if (limit === Infinity || !hasAsyncCall(branch)) return branch;
  return { kind: 'limit', input: branch, output: branch.output, limit, offset: 0 };
}

export function lowerSetOperation(
  node: AnalyzedSetOperation,
  isRead: (id: number) => boolean,
  limit: number,
  query: Query,
): Block {
  const isUnion = node.operator === 'union';
  const pick = (output: readonly Attribute[]): Attribute[] =>
    output.filter((_, index) => !isUnion || isRead(node.output[index].id));
  const branches = isUnion
    ? unionBranches(node).map((branch) => limitedIfAsync(branch, limit))
    : [node.left, node.right];
  const selects = branches.map((branch) => lowerSelect(branch, pick(branch.output), query));
  const sql = balanced(
    selects.map((select) => select.sql),
    `${node.operator.toUpperCase()}${node.all ? ' ALL' : ''}`,
  );
  return blockOver(
    sql,
    pick(node.output).map(({ id }) => id),
    selects[0].names,
    query,
  );
}
