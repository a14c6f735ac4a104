import type { Expression } from './expression.js';

/**
 * A copy of one step of a plan, or of an expression, with the expressions that `replace` has an answer for replaced.
 * It does not look into other steps, subqueries or users' data. What holds no replacement is not copied.
 */
export function replaceExpressions<Node>(
  node: Node,
  replace: (expression: Expression) => Expression | undefined,
): Node {
  if (Array.isArray(node)) {
    const items = (node as unknown[]).map((item) => replaceExpressions(item, replace));
    return items.every((item, index) => item === node[index]) ? node : (items as Node);
  }
  if (typeof node !== 'object' || node === null || Object.getPrototypeOf(node) !== Object.prototype) return node;
  const replaced = 'kind' in node ? replace(node as unknown as Expression) : undefined;
  if (replaced) return replaced as Node;
  let copy = node;
  for (const [key, value] of Object.entries(node)) {
    if (OPAQUE_KEYS.has(key) || (key === 'value' && (node as { kind?: string }).kind === 'literal')) continue;
    const inner: unknown = replaceExpressions(value, replace);
    if (inner !== value) copy = { ...copy, [key]: inner };
  }
  return copy;
}

const OPAQUE_KEYS = new Set(['input', 'left', 'right', 'query', 'frame', 'type', 'fn', 'origin', 'metadata']);
