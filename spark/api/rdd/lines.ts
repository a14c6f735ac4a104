import { inspect } from 'node:util';

/** `String` would turn every object into `[object Object]`. */
export function lineOf(element: unknown): string {
  if (typeof element !== 'object' || element === null) return String(element);
  if (element instanceof Date) return element.toISOString();
  try {
    return JSON.stringify(element, (_, value: unknown) =>
      value instanceof Map || value instanceof Set ? [...value] : value,
    );
  } catch {
    return inspect(element, {
      depth: Infinity,
      breakLength: Infinity,
      maxArrayLength: Infinity,
      maxStringLength: Infinity,
    });
  }
}
