import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { Param, type ParamMap } from '../params/params.js';

/** Makes every combination of some params' values. */
export class ParamGridBuilder {
  readonly #grid = new Map<Param, readonly unknown[]>();

  /** The values to try for a param, such as `lr.regParam`. */
  addGrid(param: Param, values: readonly unknown[]): this {
    if (!(param instanceof Param))
      throw illegalArgument(`addGrid takes a param, such as lr.regParam, not ${describeValue(param)}.`);
    if (!Array.isArray(values) || values.length === 0)
      throw illegalArgument(`addGrid takes an array of values for ${param.name}, not ${describeValue(values)}.`);
    const { spec } = param;
    for (const value of values)
      if (!spec.accepts(spec.normalize ? spec.normalize(value) : value))
        throw illegalArgument(
          `The ${param.name} of ${param.parent} must be ${spec.expects}, not ${describeValue(value)}.`,
        );
    this.#grid.set(param, [...(values as unknown[])]);
    return this;
  }

  /** Values that every combination has: a `ParamMap`, or `[param, value]` pairs. */
  baseOn(...fixed: [ParamMap] | (readonly [Param, unknown])[]): this {
    for (const [param, value] of (fixed[0] instanceof Map ? fixed[0] : fixed) as Iterable<[Param, unknown]>)
      this.addGrid(param, [value]);
    return this;
  }

  /** Every combination. The param that was added last changes fastest. */
  build(): Map<Param, unknown>[] {
    return [...this.#grid].reduce(
      (maps, [param, values]) => maps.flatMap((map) => values.map((value) => new Map(map).set(param, value))),
      [new Map<Param, unknown>()],
    );
  }
}
