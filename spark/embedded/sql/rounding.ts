import { DOUBLE } from '../../plan/types.js';
import type { Operand } from './emitter.js';
import type { FastPath } from './fast-path.js';
import { castSql } from './text.js';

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
  const asResult = (sql: string): string => castSql(`${sql} + 0e0`, value.type);
  const exactly = { test: `${size()} < 1e${Math.min(14, 14 - scale)}`, sql: asResult(exact) };
  if (scale < 0) return exactly;
  // Where the double's own imprecision cannot reach a tie, DuckDB's rounding is the same.
  const plain = (): string => `round(${castSql(value, DOUBLE)}, ${scale})`;
  const test = `abs(${value} - ${plain()}) + ${size()} * 1e-14 < 0.5e${-scale}`;
  return { ...exactly, quicker: { test, sql: asResult(plain()) } };
}
