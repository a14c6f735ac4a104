import type { DataFrame } from '../../spark/index.js';
import type { Expression } from '../../spark/plan/expression.js';
import { BOOLEAN, type StructType } from '../../spark/plan/types.js';
import { borrowingCall } from '../functions.js';
import type { RowTransformer } from '../stage.js';

/** The frame without the rows that fail `isValid`, if the stage's `handleInvalid` is `skip`. */
export function skipInvalid(
  stage: RowTransformer,
  frame: DataFrame,
  isValid: (args: never[], output: string) => boolean,
): DataFrame {
  if (stage.getOrDefault('handleInvalid') !== 'skip') return frame;
  const conditions = (schema: StructType): Expression[] =>
    stage
      .columns(schema)
      .map((column) =>
        borrowingCall(stage.constructor.name, BOOLEAN, (...args) => isValid(args, column.name), ...column.args),
      );
  return frame.derive((schema) =>
    conditions(schema).reduce((input, condition) => ({ kind: 'filter', input, condition }), frame.plan),
  );
}
