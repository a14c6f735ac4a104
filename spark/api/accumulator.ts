import { inspect } from 'node:util';
import { illegalArgument } from '../plan/errors.js';
import { describeValue } from '../plan/values/from-user.js';

/** A total that functions add to. Whenever a function runs again, as for a second action, it adds again. */
export class Accumulator<Total = number> {
  /** The total so far. */
  value: Total;
  readonly #merge: (total: Total, term: Total) => Total;

  /** @internal */
  constructor(start: Total, merge?: (total: Total, term: Total) => Total) {
    if (!merge && typeof start !== 'number')
      throw illegalArgument(`An accumulator that starts at ${describeValue(start)} needs a function that adds to it.`);
    this.value = start;
    this.#merge = merge ?? ((total, term) => ((total as number) + (term as number)) as Total);
  }

  /** Adds to the total. */
  add(term: Total): void {
    this.value = this.#merge(this.value, term);
  }

  /** @internal */
  [inspect.custom](): string {
    return `Accumulator (${inspect(this.value)})`;
  }
}
