import { createRequire } from 'node:module';

type Parser = typeof import('../../../spark/parser/parse.js');

/** A lambda and a subquery bring names of their own. */
const HAS_OWN_NAMES = /->|\b(select|from|table|values)\b/i;

/** The unqualified columns that an SQL expression reads. Text that does not parse is left for Spark to report. */
export function columnsReadBy(sql: string): string[] {
  if (HAS_OWN_NAMES.test(sql)) return [];
  const names = new Set<string>();
  try {
    // The parser loads only in a notebook that has such a string.
    const { parseExpression } = createRequire(import.meta.url)('../../../spark/parser/parse.js') as Parser;
    const nodes = new Set<unknown>([parseExpression(sql)]);
    for (const node of nodes) {
      if (typeof node !== 'object' || node === null) continue;
      const { kind, name } = node as { kind?: string; name: string[] };
      if (kind === 'column' && name.length === 1) names.add(name[0]);
      if (kind !== 'literal') Object.values(node).forEach((child) => nodes.add(child));
    }
  } catch {
    return [];
  }
  return [...names];
}
