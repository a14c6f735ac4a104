import { DOUBLE } from '../../plan/types.js';
import type { Operand } from './emitter.js';
import type { FastPath } from './fast-path.js';
import { castSql, when } from './text.js';

/**
 * Spark rounds the digits that a double prints as, so 1.005 goes up although it is stored as a little less. Those
 * digits reach a tie just when the double is the one nearest to that tie, which one division finds.
 */
export function roundFloating(value: Operand, scale: number, mode: 'round' | 'bround'): FastPath | undefined {
  if (Math.abs(scale) > 15) return undefined;
  const unit = `1e${Math.abs(scale)}`;
  const [up, down] = scale < 0 ? ['/', '*'] : ['*', '/'];
  const size = (): string => `abs(${castSql(value, DOUBLE)})`;
  const whole = (): string => `floor(${size()} ${up} ${unit})`;
  const tie = (): string => `(${whole()} + 0.5e0) ${down} ${unit}`;
  const goesUp =
    mode === 'round'
      ? `${size()} >= ${tie()}`
      : `${size()} > ${tie()} OR (${size()} = ${tie()} AND ${whole()} % 2 = 1)`;
  const exact = `sign(${value}) * (${whole()} + CAST(${goesUp} AS DOUBLE)) ${down} ${unit}`;
  // Away from a tie, DuckDB's own rounding is the same, and quicker.
  const plain = (): string => `round(${castSql(value, DOUBLE)}, ${scale})`;
  return {
    test: `${size()} < 1e${Math.min(14, 14 - scale)}`,
    sql: `(${scale < 0 ? exact : when(`abs(${value} - ${plain()}) < 0.45e${-scale}`, plain(), exact)} + 0e0)`,
  };
}
