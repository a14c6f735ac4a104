import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { didYouMean, illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import type { ParamSpec, ParamTable, ValuesOf } from './param.js';

/** Something that has params, such as a stage. */
export abstract class Params {
  /** Tells this object from others of its class. */
  readonly uid: string;
  readonly #values = new Map<string, unknown>();

  constructor() {
    this.uid = `${new.target.name}_${randomBytes(6).toString('hex')}`;
  }

  /** @internal */
  get paramTable(): ParamTable {
    return {};
  }

  #spec(name: string): ParamSpec<unknown> {
    if (this.hasParam(name)) return this.paramTable[name];
    throw illegalArgument(
      `${this.constructor.name} has no param \`${name}\`.${didYouMean(name, Object.keys(this.paramTable), 3)}`,
    );
  }

  #fallback(name: string): unknown {
    const { fallback } = this.#spec(name);
    return typeof fallback === 'function' ? (fallback as (uid: string) => unknown)(this.uid) : fallback;
  }

  /** Whether there is a param of this name. */
  hasParam(name: string): boolean {
    return Object.hasOwn(this.paramTable, name);
  }

  /** Whether a param was given a value. */
  isSet(name: string): boolean {
    this.#spec(name);
    return this.#values.has(name);
  }

  /** A param's value, or else its default. */
  getOrDefault(name: string): unknown {
    const value = this.#values.get(name) ?? this.#fallback(name);
    if (value === undefined) throw illegalArgument(`${this.constructor.name} needs a value for its param \`${name}\`.`);
    return value;
  }

  /** Sets several params. A value that is out of range is an error. */
  setParams(values: object): this {
    for (const [name, value] of Object.entries(values)) {
      const spec = this.#spec(name);
      if (value === undefined) continue;
      if (!spec.accepts(value))
        throw illegalArgument(
          `The ${name} of ${this.constructor.name} must be ${spec.expects}, not ${describeValue(value)}.`,
        );
      this.#values.set(name, Array.isArray(value) ? [...(value as unknown[])] : value);
    }
    return this;
  }

  /** Every param, with what it does, its default and its value. */
  explainParams(): string {
    const lines = Object.entries(this.paramTable).map(([name, { doc }]) => {
      const known = Object.entries({ default: this.#fallback(name), current: this.#values.get(name) }).filter(
        ([, value]) => value !== undefined,
      );
      return `${name}: ${doc} (${known.map(([label, value]) => `${label}: ${inspect(value)}`).join(', ') || 'undefined'})`;
    });
    return lines.sort().join('\n');
  }

  /** @internal The params that were given a value. */
  givenParams(): Record<string, unknown> {
    return Object.fromEntries(this.#values);
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.constructor.name}(${inspect(this.givenParams(), { breakLength: 100 })})`;
  }
}

export type Accessors<Table> = {
  [Name in keyof Table & string as `get${Capitalize<Name>}`]: () => ValuesOf<Table>[Name];
} & {
  [Name in keyof Table & string as `set${Capitalize<Name>}`]: <Self>(this: Self, value: ValuesOf<Table>[Name]) => Self;
};

export type WithParams<Base, Table> = abstract new (params?: Partial<ValuesOf<Table>>) => Base & Accessors<Table>;

/** A base class with the params of `table`: a constructor that takes them, and `getX` and `setX` for each. */
export function withParams<Base extends Params, Table extends ParamTable>(
  base: abstract new () => Base,
  table: Table,
): WithParams<Base, Table> {
  abstract class Extended extends (base as abstract new () => Params) {
    constructor(params: object = {}) {
      super();
      this.setParams(params);
    }

    override get paramTable(): ParamTable {
      return table;
    }
  }
  for (const name of Object.keys(table)) {
    const capitalized = name[0].toUpperCase() + name.slice(1);
    Object.assign(Extended.prototype, {
      [`get${capitalized}`](this: Params): unknown {
        return this.getOrDefault(name);
      },
      [`set${capitalized}`](this: Params, value: unknown): Params {
        return this.setParams({ [name]: value });
      },
    });
  }
  return Extended as unknown as WithParams<Base, Table>;
}
