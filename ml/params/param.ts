/** One row of a stage's params table. Validation, getters, setters and `explainParams` all come from it. */
export interface ParamSpec<Value> {
  readonly doc: string;
  /** The type that Spark declares, which decides how the value is saved and sent to a cluster. */
  readonly type: 'int' | 'double' | 'boolean' | 'string' | 'stages';
  /** The values that it takes, in words that follow "must be". */
  readonly expects: string;
  accepts(value: unknown): value is Value;
  /** A function makes it from the stage's uid. Without one, the param must be set before it is read. */
  readonly fallback?: Value | ((uid: string) => Value);
}

export type ParamTable = Readonly<Record<string, ParamSpec<unknown>>>;

export type ValuesOf<Table> = { [Name in keyof Table]: Table[Name] extends ParamSpec<infer Value> ? Value : never };

interface Bounds {
  readonly least?: number;
  readonly most?: number;
}

function numberParam(
  type: 'int' | 'double',
  doc: string,
  fallback: number | undefined,
  { least = -Infinity, most = Infinity }: Bounds,
): ParamSpec<number> {
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of ${least} or more` : '';
  return {
    doc,
    type,
    fallback,
    expects: `${type === 'int' ? 'a whole number' : 'a number'}${range}`,
    accepts: (value): value is number =>
      typeof value === 'number' && value >= least && value <= most && (type === 'double' || value === (value | 0)),
  };
}

export function intParam(doc: string, fallback?: number, bounds: Bounds = {}): ParamSpec<number> {
  return numberParam('int', doc, fallback, bounds);
}

export function doubleParam(doc: string, fallback?: number, bounds: Bounds = {}): ParamSpec<number> {
  return numberParam('double', doc, fallback, bounds);
}

export function booleanParam(doc: string, fallback?: boolean): ParamSpec<boolean> {
  return { doc, type: 'boolean', fallback, expects: 'true or false', accepts: (value) => typeof value === 'boolean' };
}

export function stringParam(doc: string, fallback?: ParamSpec<string>['fallback']): ParamSpec<string> {
  return { doc, type: 'string', fallback, expects: 'a string', accepts: (value) => typeof value === 'string' };
}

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
    accepts: (value): value is Choice => choices.includes(value as Choice),
  };
}
