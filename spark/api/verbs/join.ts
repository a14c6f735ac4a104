import { SparkError, illegalArgument } from '../../plan/errors.js';
import { call } from '../../plan/expression.js';
import type { Join, JoinType, Relation } from '../../plan/relation.js';
import { describeValue } from '../../plan/values/from-user.js';
import { namedArguments } from '../arguments.js';
import { Column } from '../column.js';
import type { DataFrame } from '../data-frame.js';
import { otherPlan } from '../frame-plans.js';

export type JoinKeys = string | Column | readonly string[] | readonly Column[];

export type JoinHow =
  | 'inner'
  | 'cross'
  | 'outer'
  | 'full'
  | 'fullouter'
  | 'full_outer'
  | 'left'
  | 'leftouter'
  | 'left_outer'
  | 'right'
  | 'rightouter'
  | 'right_outer'
  | 'semi'
  | 'leftsemi'
  | 'left_semi'
  | 'anti'
  | 'leftanti'
  | 'left_anti'
  | (string & {});

export interface JoinOptions {
  /** The names of columns that both sides have, or a condition. */
  on?: JoinKeys;
  /** The default is `inner`. */
  how?: JoinHow;
}

const JOIN_TYPES = new Map<string, JoinType>([
  ['inner', 'inner'],
  ['cross', 'cross'],
  ['outer', 'full'],
  ['full', 'full'],
  ['fullouter', 'full'],
  ['left', 'left'],
  ['leftouter', 'left'],
  ['right', 'right'],
  ['rightouter', 'right'],
  ['semi', 'semi'],
  ['leftsemi', 'semi'],
  ['anti', 'anti'],
  ['leftanti', 'anti'],
]);

export function join(left: Relation, other: DataFrame, args: readonly unknown[]): Join {
  const right = otherPlan(other, 'join');
  const { on = [], how = 'inner' } = namedArguments<JoinOptions>('join', ['on', 'how'], args);
  const type = JOIN_TYPES.get(String(how).toLowerCase().replaceAll('_', ''));
  if (!type)
    throw new SparkError(
      'UNSUPPORTED_JOIN_TYPE',
      `${describeValue(how)} is no kind of join. There are ${[...new Set(JOIN_TYPES.values())].join(', ')}.`,
    );
  const keys: readonly unknown[] = Array.isArray(on) ? on : [on];
  if (keys.every((key) => typeof key === 'string'))
    return { kind: 'join', type, left, right, using: keys.length > 0 ? keys : undefined };
  if (!keys.every((key) => key instanceof Column))
    throw illegalArgument(`A join is on names or on conditions, not on ${describeValue(on)}.`);
  return {
    kind: 'join',
    type,
    left,
    right,
    condition: keys.map(({ expression }) => expression).reduce((all, next) => call('and', all, next)),
  };
}
