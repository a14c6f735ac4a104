import { isDeepStrictEqual } from 'node:util';
import { isLocalFrame, isLocalSeries } from '../display/danfo/danfo.js';

/** A copy of plain data or of a Danfo frame. What a copy would damage, such as a function or a model, is shared. */
export function copyValue(value: unknown): unknown {
  if (isLocalFrame(value) || isLocalSeries(value)) return value.copy();
  try {
    const copy: unknown = structuredClone(value);
    return isDeepStrictEqual(copy, value) ? copy : value;
  } catch {
    return value;
  }
}
