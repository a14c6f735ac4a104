import { describe, describeOrder } from './resolved/describe.js';
import type { Attribute } from './resolved/expression.js';
import { type Analyzed, type Definition, inputsOf } from './resolved/relation.js';

const MOST_ITEMS = 25;
const MOST_LINES = 500;

function listed(items: readonly string[]): string {
  return `[${[...items.slice(0, MOST_ITEMS), ...(items.length > MOST_ITEMS ? [`… ${items.length - MOST_ITEMS} more`] : [])].join(', ')}]`;
}

function names(columns: readonly Attribute[]): string {
  return listed(columns.map(({ name }) => name));
}

function computed(definitions: Iterable<Definition>): string {
  return listed([...definitions].map(({ expression }) => describe(expression)));
}

/** Undefined for a step that only names or picks columns on the way. */
function stepText(plan: Analyzed, isTop: boolean): string | undefined {
  switch (plan.kind) {
    case 'project': {
      const made = plan.definitions.filter(({ expression }) => expression.kind !== 'attribute');
      return isTop || made.length > 0
        ? `Project ${names(plan.output)}${made.length > 0 ? ` computing ${computed(made)}` : ''}`
        : undefined;
    }
    case 'filter':
      return `Filter ${describe(plan.condition)}`;
    case 'sort':
      return plan.incidental ? undefined : `Sort ${listed(plan.orders.map(describeOrder))}`;
    case 'limit':
      return `Limit ${plan.limit ?? 'ALL'}${plan.offset > 0 ? ` offset ${plan.offset}` : ''}`;
    case 'deduplicate':
      return `Deduplicate ${names(plan.keys)}`;
    case 'aggregate':
      return `Aggregate ${computed(plan.aggregates.values())} by ${computed(plan.keys)}${plan.sets ? ` in ${plan.sets.positions.length} grouping sets` : ''}`;
    case 'generate':
      return `Generate ${describe(plan.rows)}`;
    case 'join':
      return `Join ${plan.type}${plan.condition ? ` on ${describe(plan.condition)}` : ''}`;
    case 'setOperation':
      return `${plan.operator[0].toUpperCase()}${plan.operator.slice(1)}${plan.all ? ' all' : ''}`;
    case 'range':
      return `Range (${plan.start}, ${plan.end}, step ${plan.step})`;
    case 'table':
      return `Scan table ${plan.table.name} ${names(plan.output)}`;
    case 'files':
      return `Scan files ${names(plan.output)}`;
    case 'recursion':
      return `Recursion ${names(plan.output)}`;
    case 'scan':
    case 'values':
    case 'previousLevel':
      return `Scan ${plan.kind === 'previousLevel' ? 'the previous level' : 'rows'} ${names(plan.output)}`;
  }
}

/** A plan as a tree, with its result at the top. DuckDB may reorder the steps. */
export function explainPlan(top: Analyzed, isCached: (frameId: number) => boolean): string {
  const lines = ['== Physical Plan =='];
  for (const pending = [{ plan: top, branch: '', indent: '' }]; pending.length > 0 && lines.length < MOST_LINES;) {
    const { plan, branch, indent } = pending.pop()!;
    const cached = plan.frameId !== undefined && isCached(plan.frameId);
    const text = stepText(plan, plan === top || cached);
    const inputs = inputsOf(plan);
    if (text === undefined) {
      pending.push({ plan: inputs[0], branch, indent });
      continue;
    }
    lines.push(`${branch}${text}${cached ? ' (cached)' : ''}`);
    inputs.toReversed().forEach((input, index) =>
      pending.push({
        plan: input,
        branch: `${indent}${index === 0 ? '+' : ':'}- `,
        indent: `${indent}${index === 0 ? ' ' : ':'}  `,
      }),
    );
  }
  return `${lines.join('\n')}\n`;
}
