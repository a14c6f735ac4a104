import { column } from '../../spark/plan/expression.js';
import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { murmur3Text } from '../../spark/plan/values/murmur3.js';
import { SparseVector } from '../../spark/plan/vectors.js';
import { type Requirement, inputColumn, present } from '../input-columns.js';
import { booleanParam, intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';

const SEED = 42;

const TERMS: Requirement = {
  description: 'an array of strings, such as Tokenizer makes',
  test: (type) => type.kind === 'array' && type.elementType.kind === 'string',
};

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  numFeatures: intParam('The length of the vector.', 2 ** 18, { least: 1 }),
  binary: booleanParam('Whether a term counts once, however often it occurs.', false),
};

function termIndex(term: string | null, size: number): number {
  const remainder = (term === null ? SEED : murmur3Text(term, SEED)) % size;
  return remainder < 0 ? remainder + size : remainder + 0;
}

function countTerms(terms: readonly (string | null)[], size: number, binary: boolean): SparseVector {
  const indices = new Int32Array(terms.length);
  for (let position = 0; position < terms.length; position++) indices[position] = termIndex(terms[position], size);
  indices.sort();
  const counts = new Float64Array(terms.length);
  let last = -1;
  for (const index of indices) {
    if (last < 0 || indices[last] !== index) indices[++last] = index;
    counts[last] = binary ? 1 : counts[last] + 1;
  }
  return new SparseVector(size, indices.subarray(0, last + 1), counts.subarray(0, last + 1));
}

/** Turns an array of terms into a sparse vector of their counts, with each term's place given by its hash. */
export class HashingTF extends withParams(RowTransformer, PARAMS) {
  /** The place of a term in the vector. */
  indexOf(term: string): number {
    return termIndex(term, this.getNumFeatures());
  }

  /** @internal */
  columns(): (schema: StructType) => ComputedColumn[] {
    const [input, name, size, binary] = [
      this.getInputCol(),
      this.getOutputCol(),
      this.getNumFeatures(),
      this.getBinary(),
    ];
    return (schema) => {
      inputColumn(this, schema, input, TERMS);
      const apply = (terms: string[] | null): SparseVector => countTerms(present(terms, this, input), size, binary);
      return [{ name, type: VECTOR, metadata: { ml_attr: { num_attrs: size } }, args: [column(input)], apply }];
    };
  }
}
