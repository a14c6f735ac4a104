import type { LooseRow } from '../../spark/api/row-types.js';
import { DenseMatrix, matrixFromStruct } from '../../spark/plan/matrices.js';
import { DenseVector, SparseVector, type Vector } from '../../spark/plan/vectors.js';
import { denseValues } from '../linalg/vector-math.js';
import type { ParamType } from '../params/param.js';

const SPECIAL_DOUBLES = new Map<unknown, number>([
  ['NaN', NaN],
  ['Inf', Infinity],
  ['-Inf', -Infinity],
]);

/** Spark reads a double only from a number with a point or an exponent. */
function doubleText(value: number): string {
  if (!Number.isFinite(value)) return JSON.stringify(String(value).replace('Infinity', 'Inf'));
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

/** A JSON object of members that are JSON already. */
export function objectText(members: Readonly<Record<string, string>>): string {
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
