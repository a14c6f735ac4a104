import { SparkError } from '../../../plan/errors.js';
import { FLOAT, arrayOf } from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import { operand } from '../../sql/emitter.js';
import type { TypeClass } from '../../types/accepted.js';
import { presentValues } from '../aggregates/values.js';
import { type FunctionDefinition, type FunctionTable, aggregate, optional, scalar } from '../define.js';

const { fround } = Math;
const FLOATS: TypeClass = {
  name: 'ARRAY<FLOAT>',
  includes: (type) => type.kind === 'array' && type.elementType.kind === 'float',
};

function hasNull(vector: readonly Value[]): boolean {
  return vector.includes(null);
}

function total(vector: readonly number[], term: (value: number, index: number) => number): number {
  return vector.reduce((sum, value, index) => fround(sum + fround(term(value, index))), 0);
}

function norm(vector: readonly number[], degree: number): number {
  if (degree === 1) return total(vector, Math.abs);
  if (degree === 2) return fround(Math.sqrt(total(vector, (value) => value * value)));
  if (degree === Infinity) return vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  throw new SparkError('INVALID_VECTOR_NORM_DEGREE', `A norm's degree must be 1, 2 or infinity, not ${degree}.`);
}

function checkLengths(vectors: readonly number[][]): void {
  const other = vectors.find(({ length }) => length !== vectors[0].length);
  if (other)
    throw new SparkError(
      'VECTOR_DIMENSION_MISMATCH',
      `The vectors have ${vectors[0].length} and ${other.length} elements.`,
    );
}

function entrywise(doc: string, takesMean: boolean): FunctionDefinition {
  const compute = (all: number[][]): Value => {
    const vectors = all.filter((vector) => !hasNull(vector));
    checkLengths(vectors);
    return (
      vectors[0]?.map(
        (_, index) => vectors.reduce((sum, vector) => sum + vector[index], 0) / (takesMean ? vectors.length : 1),
      ) ?? null
    );
  };
  return aggregate({
    doc,
    params: { col: FLOATS },
    returns: arrayOf(FLOAT),
    sql: ([vector], emit, type) => emit.js(compute, [operand(presentValues(vector, emit), arrayOf(vector.type))], type),
  });
}

function pairwise(doc: string, measure: (left: number[], right: number[]) => number | null): FunctionDefinition {
  const js = (left: number[], right: number[]): Value => {
    checkLengths([left, right]);
    return hasNull(left) || hasNull(right) ? null : measure(left, right);
  };
  return scalar({ doc, params: { left: FLOATS, right: FLOATS }, returns: FLOAT, nullable: true, js });
}

function innerProduct(left: number[], right: number[]): number {
  return total(left, (value, index) => value * right[index]);
}

export const floatVectorFunctions: FunctionTable = {
  vector_inner_product: pairwise('The dot product of two arrays of floats.', innerProduct),
  vector_l2_distance: pairwise('The Euclidean distance between two arrays of floats.', (left, right) =>
    norm(
      left.map((value, index) => fround(value - right[index])),
      2,
    ),
  ),
  vector_cosine_similarity: pairwise('The cosine of the angle between two arrays of floats.', (left, right) => {
    const size = fround(Math.sqrt(fround(innerProduct(left, left) * innerProduct(right, right))));
    return size === 0 ? null : fround(innerProduct(left, right) / size);
  }),
  vector_sum: entrywise('The sum of the arrays of floats in a group, entry by entry.', false),
  vector_avg: entrywise('The mean of the arrays of floats in a group, entry by entry.', true),
  vector_norm: scalar({
    doc: 'The norm of an array of floats, of the degree 1, 2 or infinity.',
    params: { vector: FLOATS, degree: optional(FLOAT, 2) },
    returns: FLOAT,
    nullable: true,
    js: (vector: number[], degree: number) => (hasNull(vector) ? null : norm(vector, degree)),
  }),
  vector_normalize: scalar({
    doc: 'An array of floats divided by its norm, or null where that is zero.',
    params: { vector: FLOATS, degree: optional(FLOAT, 2) },
    returns: arrayOf(FLOAT),
    nullable: true,
    js(vector: number[], degree: number) {
      const size = norm(vector, degree);
      return hasNull(vector) || (size === 0 && vector.length > 0) ? null : vector.map((value) => fround(value / size));
    },
  }),
};
