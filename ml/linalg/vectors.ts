import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { DenseVector, SparseVector } from '../../spark/plan/vectors.js';

function checkedNumbers(values: ArrayLike<unknown>): Float64Array {
  return Float64Array.from(values, (value) => {
    if (typeof value === 'number') return value;
    throw illegalArgument(`A vector holds numbers, not ${describeValue(value)}.`);
  });
}

/** Makes ML vectors. */
export const Vectors = {
  /** A vector of these entries, given one by one or as an array. */
  dense(...values: number[] | [ArrayLike<number>]): DenseVector {
    const [first] = values;
    return new DenseVector(checkedNumbers(typeof first === 'object' && first !== null ? first : values));
  },

  /** A vector of `size` entries that are zero except at `indices`, which must ascend. */
  sparse(size: number, indices: ArrayLike<number>, values: ArrayLike<number>): SparseVector {
    if (!Number.isInteger(size) || size < 0)
      throw illegalArgument(`A vector's size is a whole number, not ${describeValue(size)}.`);
    if (indices.length !== values.length)
      throw illegalArgument(`There are ${indices.length} indices for ${values.length} values.`);
    const stray = Array.from(indices).find(
      (index, position) => !Number.isInteger(index) || index >= size || index <= (indices[position - 1] ?? -1),
    );
    if (stray !== undefined) throw illegalArgument(`Indices must ascend from 0 to ${size - 1}, and ${stray} does not.`);
    return new SparseVector(size, Int32Array.from(indices), checkedNumbers(values));
  },
};
