import { DenseMatrix } from '../../spark/plan/matrices.js';
import { type Vector, isVector } from '../../spark/plan/vectors.js';

type ScalarType = 'int' | 'long' | 'double' | 'boolean' | 'string';

/** The type that Spark declares for a param. `object` is one that the client keeps, such as a pipeline's stages. */
export type ParamType = ScalarType | `${ScalarType}[]` | 'double[][]' | 'vector' | 'matrix' | 'object';

/** One row of a stage's params table. Validation, getters, setters, `explainParams` and saving all come from it. */
export interface ParamSpec<Value> {
  /** What the param does, for `explainParams`. */
  readonly doc: string;
  /** Decides how the value is saved and sent to a cluster. */
  readonly type: ParamType;
  /** The values that it takes, in words that follow "must be". */
  readonly expects: string;
  /** Whether the param can take a value. */
  accepts(value: unknown): boolean;
  /** Gives a value its one spelling, before it is checked. */
  normalize?(value: unknown): unknown;
  /** A function makes it from the stage's uid. Without one, the param must be set before it is read. */
  readonly fallback?: Value | ((uid: string) => Value);
}

export type ParamTable = Readonly<Record<string, ParamSpec<unknown>>>;

export type ValuesOf<Table> = { [Name in keyof Table]: Table[Name] extends ParamSpec<infer Value> ? Value : never };

/** The range of a number. `least` and `most` are in it, and `above` and `below` are not. */
export interface Bounds {
  readonly least?: number;
  readonly above?: number;
  readonly most?: number;
  readonly below?: number;
}

function rangeInWords({ least, above, most, below }: Bounds): string {
  if (least !== undefined && most !== undefined) return ` from ${least} to ${most}`;
  const limits = [
    least !== undefined && ` of ${least} or more`,
    above !== undefined && ` above ${above}`,
    most !== undefined && ` at most ${most}`,
    below !== undefined && ` below ${below}`,
  ];
  return limits.filter(Boolean).join(' and');
}

function isWithin(value: unknown, { least = -Infinity, above, most = Infinity, below }: Bounds): value is number {
  if (typeof value !== 'number' || !(value >= least && value <= most)) return false;
  return value !== above && value !== below && value >= (above ?? value) && value <= (below ?? value);
}

/** A param that is a whole number. */
export function intParam(doc: string, fallback?: number, bounds: Bounds = {}): ParamSpec<number> {
  const accepts = (value: unknown): boolean => isWithin(value, bounds) && value === (value | 0);
  return { doc, type: 'int', fallback, expects: `a whole number${rangeInWords(bounds)}`, accepts };
}

/** A param that is a number. */
export function doubleParam(doc: string, fallback?: number, bounds: Bounds = {}): ParamSpec<number> {
  const accepts = (value: unknown): boolean => isWithin(value, bounds);
  return { doc, type: 'double', fallback, expects: `a number${rangeInWords(bounds)}`, accepts };
}

/** A param that is true or false. */
export function booleanParam(doc: string, fallback?: boolean): ParamSpec<boolean> {
  return { doc, type: 'boolean', fallback, expects: 'true or false', accepts: (value) => typeof value === 'boolean' };
}

/** A param that is text. */
export function stringParam(doc: string, fallback?: ParamSpec<string>['fallback']): ParamSpec<string> {
  return { doc, type: 'string', fallback, expects: 'a string', accepts: (value) => typeof value === 'string' };
}

/** A param that is one of a few words, in any letter case. */
export function choiceParam<const Choice extends string>(
  doc: string,
  choices: readonly Choice[],
  fallback?: NoInfer<Choice>,
): ParamSpec<Choice> {
  return {
    doc,
    type: 'string',
    fallback,
    expects: `one of ${choices.join(', ')}`,
    accepts: (value) => choices.includes(value as Choice),
    normalize: (value) =>
      choices.find((choice) => typeof value === 'string' && choice.toLowerCase() === value.toLowerCase()) ?? value,
  };
}

/** A param that is an array of what `element` takes. It has the doc of `element`. */
export function arrayParam<Value>(
  element: ParamSpec<Value>,
  fallback?: ParamSpec<readonly Value[]>['fallback'],
): ParamSpec<readonly Value[]> {
  return {
    doc: element.doc,
    type: `${element.type}[]` as ParamType,
    fallback,
    expects: `an array, each element ${element.expects}`,
    accepts: (value) => Array.isArray(value) && [...(value as unknown[])].every((item) => element.accepts(item)),
  };
}

export function seedParam(fallback: number): ParamSpec<number | bigint> {
  return {
    doc: 'The seed of the random draws. The same seed gives the same model.',
    type: 'long',
    fallback,
    expects: 'a whole number',
    accepts: (value) =>
      Number.isSafeInteger(value) || (typeof value === 'bigint' && BigInt.asIntN(64, value) === value),
  };
}

export function vectorParam(doc: string): ParamSpec<Vector> {
  return { doc, type: 'vector', expects: 'a vector', accepts: isVector };
}

export function matrixParam(doc: string): ParamSpec<DenseMatrix> {
  return { doc, type: 'matrix', expects: 'a matrix', accepts: (value) => value instanceof DenseMatrix };
}

export function objectParam<Value>(
  doc: string,
  expects: string,
  accepts: (value: unknown) => boolean,
): ParamSpec<Value> {
  return { doc, type: 'object', expects, accepts };
}

/** `spec`, held to one more rule. */
export function restricted<Value>(
  spec: ParamSpec<Value>,
  expects: string,
  rule: (value: Value) => boolean,
): ParamSpec<Value> {
  return { ...spec, expects, accepts: (value) => spec.accepts(value) && rule(value as Value) };
}
