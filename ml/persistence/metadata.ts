import type { LooseRow } from '../../spark/api/row-types.js';
import { SPARK_VERSION } from '../../spark/api/session.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix, matrixFromStruct } from '../../spark/plan/matrices.js';
import { DenseVector, SparseVector, type Vector } from '../../spark/plan/vectors.js';
import { denseValues } from '../linalg/vector-math.js';
import type { ParamType } from '../params/param.js';
import type { Params } from '../params/params.js';
import { type SavableClass, type SavedContents, isBuiltIn } from './contents.js';

/** The class of a user's own stage is saved under this prefix, whose number is the version of that layout. */
const OWN_PREFIX = 'typespark.v1.';
const SPECIAL_DOUBLES = new Map<unknown, number>([
  ['NaN', NaN],
  ['Inf', Infinity],
  ['-Inf', -Infinity],
]);

/** Users' own classes, by the name that they are saved under. */
export const ownClasses = new Map<string, SavableClass>();

/**
 * Lets a stage or an evaluator of your own be saved and loaded. Its params are all that is saved, so they must hold all
 * that it knows, and its constructor must need no arguments.
 */
export function registerStage(stageClass: new () => Params): void {
  if (typeof stageClass !== 'function' || !stageClass.name)
    throw illegalArgument('registerStage takes a class that has a name.');
  ownClasses.set(OWN_PREFIX + stageClass.name, stageClass);
}

export function savedClassName(stage: Params): string {
  const { name, sparkClass } = stage.constructor as SavableClass;
  if (isBuiltIn(stage)) return sparkClass!;
  if (!ownClasses.has(OWN_PREFIX + name))
    throw illegalArgument(
      `${name} is a stage of your own. To save it, keep all that it knows in params, and call registerStage(${name}).`,
    );
  const [unsaved] = Object.keys(stage).filter((key) => key !== 'uid');
  if (unsaved) throw illegalArgument(`The field ${unsaved} of ${name} would not be saved. Make it a param.`);
  return OWN_PREFIX + name;
}

export function unknownClass(name: string): Error {
  return illegalArgument(
    name.startsWith(OWN_PREFIX)
      ? `${name.slice(OWN_PREFIX.length)} is a stage of your own. Define it, and call registerStage on it, before loading.`
      : `The saved stage ${name} is not one that the embedded engine has.`,
  );
}

/** Spark reads a double only from a number with a point or an exponent. */
function doubleText(value: number): string {
  if (!Number.isFinite(value)) return JSON.stringify(String(value).replace('Infinity', 'Inf'));
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

function objectText(members: Readonly<Record<string, string>>): string {
  return `{${Object.entries(members)
    .map(([name, text]) => `${JSON.stringify(name)}:${text}`)
    .join(',')}}`;
}

/** A param's value in Spark's JSON. */
export function encodeParam(value: unknown, type: ParamType): string {
  if (type.endsWith('[]'))
    return `[${Array.from(value as unknown[], (item) => encodeParam(item, type.slice(0, -2) as ParamType)).join(',')}]`;
  if (type === 'double') return doubleText(value as number);
  if (type === 'long') return String(value);
  if (type === 'vector')
    return objectText({ type: '1', values: encodeParam(denseValues(value as Vector), 'double[]') });
  if (!(value instanceof DenseMatrix)) return JSON.stringify(value);
  const { numRows, numCols, values, isTransposed } = value;
  return objectText({
    class: '"matrix"',
    type: '1',
    numRows: `${numRows}`,
    numCols: `${numCols}`,
    values: encodeParam(values, 'double[]'),
    isTransposed: `${isTransposed}`,
  });
}

export function decodeParam(json: unknown, type: ParamType): unknown {
  if (type.endsWith('[]') && Array.isArray(json))
    return json.map((item) => decodeParam(item, type.slice(0, -2) as ParamType));
  if (type === 'double') return json === null ? NaN : (SPECIAL_DOUBLES.get(json) ?? Number(json));
  if (type === 'long') return Number.isSafeInteger(Number(json)) ? Number(json) : BigInt(json as string);
  if (type !== 'vector' && type !== 'matrix') return json;
  const parts = json as LooseRow;
  const values = decodeParam(parts.values, 'double[]') as number[];
  if (type === 'vector')
    return parts.type === 1 ? new DenseVector(values) : new SparseVector(parts.size, parts.indices, values);
  return matrixFromStruct([
    parts.type,
    parts.numRows,
    parts.numCols,
    parts.colPtrs,
    parts.rowIndices,
    values,
    parts.isTransposed,
  ]);
}

/** As `JSON.parse`, but a whole number that may be too long for a `number`, as a seed is, comes as a string. */
export function parseJson(text: string): LooseRow {
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)),
  ) as LooseRow;
}

/** The one line of a saved stage's metadata file. */
export function metadataText(stage: Params, { metadata = {}, params = {} }: SavedContents = {}): string {
  const plain = (values: Readonly<Record<string, unknown>>): Record<string, string> =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]));
  const encoded = (values: Record<string, unknown>): Record<string, string> =>
    Object.fromEntries(
      Object.entries(values)
        .filter(([name]) => stage.paramTable[name].type !== 'object')
        .map(([name, value]) => [name, encodeParam(value, stage.paramTable[name].type)]),
    );
  return objectText({
    ...plain({ class: savedClassName(stage), timestamp: Date.now(), sparkVersion: SPARK_VERSION, uid: stage.uid }),
    paramMap: objectText({ ...encoded(stage.givenParams()), ...plain(params) }),
    defaultParamMap: objectText(encoded(stage.defaultParams())),
    ...plain(metadata),
  });
}
