import { namedArguments } from '../spark/api/arguments.js';
import { Column, columnExpression } from '../spark/api/column.js';
import type { ColumnOrName } from '../spark/api/row-types.js';
import { illegalArgument } from '../spark/plan/errors.js';
import { type Expression, type JavaScriptFunction, cast, column, literal } from '../spark/plan/expression.js';
import { DOUBLE, type DataType, FLOAT, STRING, type StructField, VECTOR, arrayOf } from '../spark/plan/types.js';
import { describeValue } from '../spark/plan/values/from-user.js';
import { VectorBuffer, copyOfVector } from '../spark/plan/vector-buffer.js';
import { type DenseVector, type Vector, isVector } from '../spark/plan/vectors.js';

/** A call of one of our own functions, over exact values. */
export function exactCall(
  name: string,
  returnType: DataType,
  apply: JavaScriptFunction['apply'],
  ...args: Expression[]
): Expression {
  return { kind: 'javascript', args, fn: { name, returnType, values: 'exact', apply } };
}

/**
 * One of our own functions, which borrows: it keeps no vector that it is given, and may give the same vector for every
 * row. Callers that keep results get copies.
 */
export function borrowingFunction(fn: Omit<JavaScriptFunction, 'values'>): JavaScriptFunction {
  const { apply, returnType } = fn;
  const copying = (...args: never[]): Vector | null => {
    const vector = apply(...args) as Vector | null;
    return vector && copyOfVector(vector);
  };
  return { ...fn, values: 'exact', apply: returnType.kind === 'vector' ? copying : apply, applyBorrowing: apply };
}

/** A call of a `borrowingFunction`. */
export function borrowingCall(
  name: string,
  returnType: DataType,
  apply: JavaScriptFunction['apply'],
  ...args: Expression[]
): Expression {
  return { kind: 'javascript', args, fn: borrowingFunction({ name, returnType, apply }) };
}

/** A call of a function that Spark has under the same name. There it takes `extra` arguments too. */
function inSparkToo(call: Expression, ...extra: Expression[]): Expression {
  return call.kind === 'javascript' ? { ...call, fn: { ...call.fn, onCluster: extra } } : call;
}

function arrayToVector(array: Expression, place: string): Expression {
  const buffer = new VectorBuffer();
  const convert = (values: (number | null)[] | null): DenseVector | null => {
    if (values === null) return null;
    if (values.includes(null))
      throw illegalArgument(`An array in ${place} holds a null, which a vector cannot. Fill it first.`);
    const vector = buffer.dense(values.length);
    for (let index = 0; index < values.length; index++) vector.values[index] = values[index]!;
    return vector;
  };
  return inSparkToo(borrowingCall('array_to_vector', VECTOR, convert, cast(array, arrayOf(DOUBLE))));
}

/** A column of vectors or of arrays of numbers, as vectors. */
export function vectorExpression({ name, dataType }: StructField): Expression {
  return dataType.kind === 'vector' ? column(name) : arrayToVector(column(name), `\`${name}\``);
}

/** Turns a column of arrays of numbers into one of dense vectors. */
export function array_to_vector(col: ColumnOrName): Column {
  return new Column(arrayToVector(columnExpression(col), 'the argument of array_to_vector'));
}

/** Turns a column of vectors into one of arrays: of doubles, or with `'float32'` of floats. */
export function vector_to_array(
  col: ColumnOrName,
  dtype: 'float64' | 'float32' | { dtype: 'float64' | 'float32' } = 'float64',
): Column {
  const { dtype: chosen = 'float64' } = namedArguments<{ dtype: string }>('vector_to_array', ['dtype'], [dtype]);
  if (chosen !== 'float64' && chosen !== 'float32')
    throw illegalArgument(`The dtype of vector_to_array must be float64 or float32, not ${describeValue(chosen)}.`);
  const convert = (vector: unknown): number[] => {
    if (!isVector(vector)) throw illegalArgument(`vector_to_array takes vectors, not ${describeValue(vector)}.`);
    return chosen === 'float32' ? vector.toArray().map(Math.fround) : vector.toArray();
  };
  return new Column(
    inSparkToo(
      borrowingCall(
        'vector_to_array',
        arrayOf(chosen === 'float32' ? FLOAT : DOUBLE, false),
        convert,
        columnExpression(col),
      ),
      literal(chosen, STRING),
    ),
  );
}
