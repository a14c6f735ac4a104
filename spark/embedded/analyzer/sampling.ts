import { poisson } from '../../plan/random.js';
import type { Sample } from '../../plan/relation.js';
import { BOOLEAN, DOUBLE, INT, arrayOf, field, structOf } from '../../plan/types.js';
import { contains, operation } from '../resolved/expression.js';
import type { Analyzed, ResolvedOrder } from '../resolved/relation.js';
import { operand } from '../sql/emitter.js';
import { uniformDraw } from '../sql/random.js';
import { structSql } from '../sql/text.js';
import { generate, projectOf } from './projection.js';
import { filtered } from './select.js';

/** The sort that a plan's rows are in; `stable` when they always come in one order; undefined when in none. */
export function orderOf(top: Analyzed): readonly ResolvedOrder[] | 'stable' | undefined {
  for (let plan = top; ;) {
    switch (plan.kind) {
      case 'scan':
      case 'files':
      case 'table':
      case 'values':
      case 'range':
        return 'stable';
      case 'sort':
        return plan.orders;
      case 'setOperation':
        if (plan.operator !== 'union' || orderOf(plan.right) !== 'stable') return undefined;
        return orderOf(plan.left) === 'stable' ? 'stable' : undefined;
      case 'project':
        if (plan.definitions.some(({ expression }) => contains(expression, 'window', 'subquery'))) return undefined;
        break;
      case 'filter':
        if (contains(plan.condition, 'subquery')) return undefined;
        break;
      case 'limit':
      case 'generate':
        break;
      default:
        return undefined;
    }
    plan = plan.input;
  }
}

/** A draw depends on the row's position, so rows must come in the same order whatever the threads do. */
function inRepeatableOrder(input: Analyzed): Analyzed {
  const order = orderOf(input);
  if (order === 'stable') return input;
  const tieBreaks = input.output.map((expression) => ({ expression, descending: false, nullsFirst: true }));
  return { kind: 'sort', input, orders: [...(order ?? []), ...tieBreaks], output: input.output };
}

export function analyzeSample({ lower, upper, withReplacement, seed }: Sample, source: Analyzed): Analyzed {
  const input = inRepeatableOrder(source);
  const traits = { readsRowNumber: true, volatile: true };
  if (!withReplacement) {
    return filtered(
      input,
      operation(
        'sampled',
        BOOLEAN,
        [],
        (_, emit) => {
          const draw = uniformDraw(BigInt(seed), emit);
          return `(${draw} >= ${lower}::DOUBLE AND ${draw} < ${upper}::DOUBLE)`;
        },
        traits,
      ),
    );
  }
  const copies = operation(
    'copies',
    arrayOf(structOf([field('copy', INT)])),
    [],
    (_, emit) => {
      const count = emit.js(
        (draw: number) => poisson(upper, draw),
        [operand(uniformDraw(BigInt(seed), emit), DOUBLE)],
        INT,
      );
      return `list_transform(range(${count}), ${emit.lambda((copy) => structSql([copy]))})`;
    },
    traits,
  );
  return projectOf(generate(input, copies), [], input.output);
}
