import { column } from '../../spark/plan/expression.js';
import {
  type ArrayType,
  type DataType,
  type StructType,
  VECTOR,
  isFloating,
  isIntegral,
} from '../../spark/plan/types.js';
import { absorbWord, finishHash, mixWord, murmur3Text } from '../../spark/plan/values/murmur3.js';
import type { Value } from '../../spark/plan/values/value.js';
import type { SparseVector } from '../../spark/plan/vectors.js';
import { vectorMetadata } from '../attributes.js';
import { type Requirement, TERMS, inputColumn, present } from '../input-columns.js';
import { booleanParam, intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';
import { TermCounter } from './term-counter.js';
import { isTokenizer } from './tokenizer.js';

const SEED = 42;

const HASHABLE: Requirement = {
  description: `${TERMS.description}, or of numbers`,
  test: (type) =>
    type.kind === 'array' &&
    (['string', 'boolean'].includes(type.elementType.kind) ||
      isIntegral(type.elementType) ||
      isFloating(type.elementType)),
};

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  numFeatures: intParam('The length of the vector.', 2 ** 18, { least: 1 }),
  binary: booleanParam('Whether a term counts once, however often it occurs.', false),
};

const bits = new DataView(new ArrayBuffer(8));

function hashTerm(term: Value, kind: DataType['kind']): number {
  if (term === null) return SEED;
  if (typeof term === 'string') return murmur3Text(term, SEED);
  if (kind === 'bigint') bits.setBigInt64(0, term as bigint);
  else if (kind === 'double') bits.setFloat64(0, term as number);
  else if (kind === 'float') bits.setFloat32(4, term as number);
  else bits.setInt32(4, Number(term));
  const low = absorbWord(SEED, bits.getInt32(4));
  return kind === 'bigint' || kind === 'double' ? finishHash(absorbWord(low, bits.getInt32(0)), 8) : finishHash(low, 4);
}

function placeOf(hash: number, size: number): number {
  const remainder = hash % size;
  return remainder < 0 ? remainder + size : remainder + 0;
}

function isSpace(byte: number): boolean {
  return byte <= 32 && (byte === 32 || (byte >= 9 && byte <= 13));
}

let textBytes = Buffer.allocUnsafe(0);

/** Hashes the tokens that Tokenizer would make of a text, without making them. */
function hashTokens(text: string, size: number, counter: TermCounter): void {
  const lower = text.toLowerCase();
  if (textBytes.length < 3 * lower.length) textBytes = Buffer.allocUnsafe(6 * lower.length);
  const bytes = textBytes;
  let end = bytes.write(lower);
  while (end > 0 && isSpace(bytes[end - 1])) end--;
  if (end === 0 && text !== '') return;
  let hash = SEED;
  let word = 0;
  let length = 0;
  for (let index = 0; index <= end; index++) {
    const byte = index < end ? bytes[index] : 32;
    if (isSpace(byte)) {
      counter.add(placeOf(finishHash(hash ^ mixWord(word), length), size));
      hash = SEED;
      word = length = 0;
      continue;
    }
    word |= byte << (8 * (length & 3));
    if ((++length & 3) === 0) {
      hash = absorbWord(hash, word);
      word = 0;
    }
  }
}

/** Turns an array of terms into a sparse vector of their counts, with each term's place given by its hash. */
export class HashingTF extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.HashingTF';

  /** The place of a term in the vector. */
  indexOf(term: string): number {
    return placeOf(hashTerm(term, 'double'), this.getNumFeatures());
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const { name: input, dataType } = inputColumn(this, schema, this.getInputCol(), HASHABLE);
    const { kind } = (dataType as ArrayType).elementType;
    const [size, binary, counter] = [this.getNumFeatures(), this.getBinary(), new TermCounter()];
    const apply = (terms: Value[] | null): SparseVector => {
      for (const term of present(terms, this, input)) counter.add(placeOf(hashTerm(term, kind), size));
      return counter.take(size, binary);
    };
    const absorb: ComputedColumn['absorb'] = (inner) => {
      if (!isTokenizer(inner)) return undefined;
      return (text: string | null) => {
        // The tokenizer has the error for a null.
        if (text === null) return inner.apply(text as never);
        hashTokens(text, size, counter);
        return counter.take(size, binary);
      };
    };
    return [
      { name: this.getOutputCol(), type: VECTOR, metadata: vectorMetadata(size), args: [column(input)], apply, absorb },
    ];
  }
}
