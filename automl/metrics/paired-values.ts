import { isLocalSeries } from '../../display/danfo/danfo.js';

/** An array, or a Danfo series. */
export type Values = ArrayLike<unknown> | { readonly values: unknown };

/** Two lists of one length, with no gaps. */
export function pairedValues(actual: Values, predicted: Values): [unknown[], unknown[]] {
  const [truth, guesses] = Object.entries({ actual, predicted }).map(([name, given]) => {
    const list = (isLocalSeries(given) ? given.values : given) as ArrayLike<unknown> | undefined;
    if (typeof list !== 'object' || typeof list?.length !== 'number')
      throw new TypeError(`The ${name} values must be an array${given instanceof Promise ? ': await them' : ''}.`);
    const values = Array.from(list);
    const gap = values.findIndex((value) => value === null || value === undefined || Number.isNaN(value));
    if (gap >= 0) throw new RangeError(`The ${name} value at index ${gap} is missing.`);
    return values;
  });
  if (truth.length !== guesses.length || truth.length === 0)
    throw new RangeError(`There are ${truth.length} actual values and ${guesses.length} predicted ones.`);
  return [truth, guesses];
}
