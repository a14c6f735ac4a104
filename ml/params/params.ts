import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { didYouMean, illegalArgument } from '../../spark/plan/errors.js';
import { describeValue, isRecord } from '../../spark/plan/values/from-user.js';
import type { SavedContents } from '../persistence/contents.js';
import { MLReader, MLWriter } from '../persistence/read-write.js';
import type { ParamSpec, ParamTable, ValuesOf } from './param.js';

/** One param of one stage, such as `lr.regParam`. It is the key of a `ParamMap`. */
export class Param<Value = unknown> {
  /** The uid of the stage. */
  readonly parent: string;
  /** Such as `regParam`. */
  readonly name: string;
  /** What the param does. */
  readonly doc: string;
  /** @internal */
  readonly spec: ParamSpec<Value>;

  /** @internal */
  constructor(parent: string, name: string, spec: ParamSpec<Value>) {
    this.parent = parent;
    this.name = name;
    this.doc = spec.doc;
    this.spec = spec;
  }

  /** The stage's uid and the param's name. */
  toString(): string {
    return `${this.parent}__${this.name}`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }
}

/** Values for params, which may belong to several stages. */
export type ParamMap = ReadonlyMap<Param, unknown>;

/** Values that replace a stage's own: a `ParamMap`, or an object with params' names for keys. */
export type ParamOverrides = ParamMap | Readonly<Record<string, unknown>>;

interface State {
  readonly given: Map<string, unknown>;
  /** Defaults that differ from the table's, as a saved stage may have. */
  readonly defaults: Map<string, unknown>;
  handles: Map<string, Param>;
}

// Kept outside the objects, so that a copy can be made without running a constructor.
const states = new WeakMap<Params, State>();

function specOf(owner: Params, param: string | Param): [name: string, spec: ParamSpec<unknown>] {
  if (param instanceof Param && param.parent !== owner.uid)
    throw illegalArgument(`The param ${param.toString()} does not belong to ${owner.uid}.`);
  const name = param instanceof Param ? param.name : param;
  if (owner.hasParam(name)) return [name, owner.paramTable[name]];
  throw illegalArgument(
    `${owner.constructor.name} has no param \`${name}\`.${didYouMean(String(name), Object.keys(owner.paramTable), 3)}`,
  );
}

function detached(value: unknown): unknown {
  return Array.isArray(value) ? value.map(detached) : value;
}

function checked(owner: Params, name: string, given: unknown): unknown {
  const [, spec] = specOf(owner, name);
  const value = spec.normalize ? spec.normalize(given) : given;
  if (spec.accepts(value)) return detached(value);
  throw illegalArgument(
    `The ${name} of ${owner.constructor.name} must be ${spec.expects}, not ${describeValue(given)}.`,
  );
}

function defaultOf(owner: Params, name: string): unknown {
  const fallback = states.get(owner)!.defaults.get(name) ?? owner.paramTable[name].fallback;
  return typeof fallback === 'function' ? (fallback as (uid: string) => unknown)(owner.uid) : fallback;
}

/** Something that has params, and can be saved: a stage or an evaluator. */
export abstract class Params {
  /** Tells this object from others of its class. */
  readonly uid: string;

  constructor() {
    this.uid = `${new.target.name}_${randomBytes(6).toString('hex')}`;
    states.set(this, { given: new Map(), defaults: new Map(), handles: new Map() });
  }

  /** Loads what `save` wrote, here or in Spark. */
  static load<Loaded>(this: { prototype: Loaded }, path: string): Promise<Loaded> {
    return new MLReader(this).load(path);
  }

  /** A reader, which can be given a session. */
  static read<Loaded>(this: { prototype: Loaded }): MLReader<Loaded> {
    return new MLReader(this);
  }

  /** @internal */
  get paramTable(): ParamTable {
    return {};
  }

  /** Every param, by name. */
  get params(): Param[] {
    return Object.keys(this.paramTable)
      .sort()
      .map((name) => this.getParam(name));
  }

  /** The param of this name. */
  getParam(name: string): Param {
    const { handles } = states.get(this)!;
    if (!handles.has(name)) handles.set(name, new Param(this.uid, ...specOf(this, name)));
    return handles.get(name)!;
  }

  /** Whether there is a param of this name. */
  hasParam(name: string): boolean {
    return Object.hasOwn(this.paramTable, name);
  }

  /** Whether a param was given a value. */
  isSet(param: string | Param): boolean {
    return states.get(this)!.given.has(specOf(this, param)[0]);
  }

  /** Whether a param has a default. */
  hasDefault(param: string | Param): boolean {
    return defaultOf(this, specOf(this, param)[0]) !== undefined;
  }

  /** Whether a param has a value or a default. */
  isDefined(param: string | Param): boolean {
    return this.isSet(param) || this.hasDefault(param);
  }

  /** A param's value, or else its default. */
  getOrDefault(param: string | Param): unknown {
    const [name] = specOf(this, param);
    const value = states.get(this)!.given.get(name) ?? defaultOf(this, name);
    if (value === undefined) throw illegalArgument(`${this.constructor.name} needs a value for its param \`${name}\`.`);
    return detached(value);
  }

  /** Sets one param. */
  set(param: string | Param, value: unknown): this {
    const [name] = specOf(this, param);
    states.get(this)!.given.set(name, checked(this, name, value));
    return this;
  }

  /** Sets several params. A value that is out of range is an error, and then none is set. */
  setParams(values: object): this {
    if (!isRecord(values))
      throw illegalArgument(`${this.constructor.name} takes its params in an object, not ${describeValue(values)}.`);
    const entries = Object.entries(values).filter(([name, value]) => specOf(this, name) && value !== undefined);
    for (const [name, value] of entries.map(([name, value]) => [name, checked(this, name, value)] as const))
      states.get(this)!.given.set(name, value);
    return this;
  }

  /** Puts a param back to its default. */
  clear(param: string | Param): this {
    states.get(this)!.given.delete(specOf(this, param)[0]);
    return this;
  }

  /** What a param does, its default and its value. */
  explainParam(param: string | Param): string {
    const [name, { doc }] = specOf(this, param);
    const known = Object.entries({ default: defaultOf(this, name), current: states.get(this)!.given.get(name) })
      .filter(([, value]) => value !== undefined)
      .map(
        ([label, value]) => `${label}: ${inspect(value, { breakLength: Infinity, compact: true, maxArrayLength: 8 })}`,
      );
    return `${name}: ${doc} (${known.join(', ') || 'undefined'})`;
  }

  /** Every param, with what it does, its default and its value. */
  explainParams(): string {
    return this.params.map((param) => this.explainParam(param)).join('\n');
  }

  /** The value of every param that has one or a default. */
  extractParamMap(): Map<Param, unknown> {
    return new Map(
      this.params.filter((param) => this.isDefined(param)).map((param) => [param, this.getOrDefault(param)]),
    );
  }

  /** A copy with the same uid, and with `extra` set. Entries of a `ParamMap` that are for other stages are passed over. */
  copy(extra: ParamOverrides = {}): this {
    const twin = Object.create(Object.getPrototypeOf(this) as object, Object.getOwnPropertyDescriptors(this)) as this;
    const { given, defaults, handles } = states.get(this)!;
    states.set(twin, { given: new Map(given), defaults: new Map(defaults), handles });
    if (!(extra instanceof Map)) return twin.setParams(extra);
    for (const [param, value] of extra as ParamMap) {
      if (!(param instanceof Param))
        throw illegalArgument(`The keys of a ParamMap are params, such as lr.regParam, not ${describeValue(param)}.`);
      if (param.parent === this.uid && this.hasParam(param.name)) twin.set(param, value);
    }
    return twin;
  }

  /** Saves to a new folder, in Spark's layout. `write().overwrite().save(path)` replaces one that exists. */
  save(path: string): Promise<void> {
    return this.write().save(path);
  }

  /** A writer, which can be told to overwrite. */
  write(): MLWriter {
    return new MLWriter(this);
  }

  /** @internal What is saved beside the params. */
  savedContents(): SavedContents {
    return {};
  }

  /** @internal This and the stages inside it. */
  withNested(): Params[] {
    return [this];
  }

  /** @internal The params that were given a value. */
  givenParams(): Record<string, unknown> {
    return Object.fromEntries(states.get(this)!.given);
  }

  /** @internal */
  defaultParams(): Record<string, unknown> {
    const entries = Object.keys(this.paramTable).map((name) => [name, defaultOf(this, name)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  /** @internal Takes the identity of an estimator or a saved stage, and those of its params that this one has. */
  inherit(uid: string, given: Record<string, unknown>, defaults: Record<string, unknown>): this {
    const state = states.get(this)!;
    Object.assign(this, { uid });
    state.handles = new Map();
    for (const [name, value] of Object.entries(defaults))
      if (this.hasParam(name)) state.defaults.set(name, checked(this, name, value));
    return this.setParams(Object.fromEntries(Object.entries(given).filter(([name]) => this.hasParam(name))));
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.constructor.name}(${inspect(this.givenParams(), { breakLength: 100, maxArrayLength: 10 })})`;
  }
}

/** What a setter takes. Any string may spell a choice, since its letter case is free. */
type Given<Value> = Value extends string ? Value | (string & {}) : Value;

export type Accessors<Table> = {
  [Name in keyof Table & string as `get${Capitalize<Name>}`]: () => ValuesOf<Table>[Name];
} & {
  [Name in keyof Table & string as `set${Capitalize<Name>}`]: <Self>(
    this: Self,
    value: Given<ValuesOf<Table>[Name]>,
  ) => Self;
} & { readonly [Name in keyof Table]: Param<ValuesOf<Table>[Name]> };

export type WithParams<Base, Table> = (abstract new (params?: {
  [Name in keyof Table]?: Given<ValuesOf<Table>[Name]>;
}) => Base & Accessors<Table>) &
  Pick<typeof Params, 'load' | 'read'>;

/** A base class with the params of `table`: a constructor that takes them, and `x`, `getX` and `setX` for each. */
export function withParams<Base extends Params, Table extends ParamTable>(
  base: abstract new () => Base,
  table: Table,
): WithParams<Base, Table> {
  const whole = { ...(base.prototype as Params).paramTable, ...table };
  abstract class Extended extends (base as abstract new () => Params) {
    constructor(params: object = {}) {
      super();
      this.setParams(params);
    }

    override get paramTable(): ParamTable {
      return whole;
    }
  }
  for (const name of Object.keys(table)) {
    const capitalized = name[0].toUpperCase() + name.slice(1);
    Object.defineProperty(Extended.prototype, name, {
      get(this: Params): Param {
        return this.getParam(name);
      },
    });
    Object.assign(Extended.prototype, {
      [`get${capitalized}`](this: Params): unknown {
        return this.getOrDefault(name);
      },
      [`set${capitalized}`](this: Params, value: unknown): Params {
        return this.set(name, value);
      },
    });
  }
  return Extended as unknown as WithParams<Base, Table>;
}

/** A param's value, or undefined when the stage lacks the param or a value for it. */
export function optionalParam<Value>(owner: Params, name: string): Value | undefined {
  return owner.hasParam(name) && owner.isDefined(name) ? (owner.getOrDefault(name) as Value) : undefined;
}

/** The column that a param names. An empty name is none. */
export function optionalColumn(owner: Params, name: string): string | undefined {
  return optionalParam<string>(owner, name) || undefined;
}
