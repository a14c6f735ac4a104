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
import { type TermCounter, countTerms, termCounter } from './term-counter.js';
import { memoizedByTerm, readerOf } from './term-readers.js';
import { isTokenizer } from './tokenizer.js';

const SEED = 42;
const SPACE = 32;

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
  if ((size & (size - 1)) === 0) return hash & (size - 1);
  const remainder = (hash % size) | 0;
  return remainder + ((remainder >> 31) & size);
}

function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= 9 && byte <= 13);
}

let textBytes = Buffer.allocUnsafe(0);
let textWords = new DataView(textBytes.buffer);

/** How many of a word's bytes come before its first space, from 0 to 4. */
function bytesBeforeSpace(word: number): number {
  // The top bit is set in every byte below 33, and in few others.
  for (let low = (word - 0x21212121) & ~word & 0x80808080; low !== 0; low &= low - 1) {
    const shift = 24 - Math.clz32(low & -low);
    if (isSpace((word >> shift) & 0xff)) return shift >> 3;
  }
  return 4;
}

/** Hashes the tokens that Tokenizer would make of a text, without making them. It reads four bytes at a time. */
function hashTokens(text: string, size: number, counter: TermCounter): void {
  const lower = text.toLowerCase();
  if (textBytes.length < 3 * lower.length + 4) {
    textBytes = Buffer.allocUnsafeSlow(6 * lower.length + 4);
    textWords = new DataView(textBytes.buffer);
  }
  const words = textWords;
  let end = textBytes.write(lower);
  while (end > 0 && isSpace(textBytes[end - 1])) end--;
  if (end === 0 && text !== '') return;
  textBytes[end] = SPACE;
  let hash = SEED;
  for (let start = 0, at = 0; at <= end;) {
    const word = words.getInt32(at, true);
    const count = bytesBeforeSpace(word);
    at += count;
    if (count === 4) hash = absorbWord(hash, word);
    else {
      counter.add(placeOf(finishHash(hash ^ mixWord(word & ~(-1 << (8 * count))), at - start), size));
      hash = SEED;
      start = ++at;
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
    const [size, binary] = [this.getNumFeatures(), this.getBinary()];
    const counter = termCounter(size);
    const apply = (terms: Value[] | null): SparseVector => {
      counter.start();
      for (const term of present(terms, this, input)) counter.add(placeOf(hashTerm(term, kind), size));
      return counter.take(binary);
    };
    const absorb: ComputedColumn['absorb'] = (inner) => {
      const read = readerOf(inner);
      if (!read) return undefined;
      const placesOf = memoizedByTerm((term) => placeOf(hashTerm(term, kind), size));
      const hashesText = isTokenizer(inner);
      return (text: string | null) => {
        // The reader has the error for a null.
        if (hashesText && text !== null) {
          counter.start();
          hashTokens(text, size, counter);
        } else {
          const terms = read(text);
          countTerms(counter, terms, placesOf(terms.dictionary));
        }
        return counter.take(binary);
      };
    };
    return [
      { name: this.getOutputCol(), type: VECTOR, metadata: vectorMetadata(size), args: [column(input)], apply, absorb },
    ];
  }
}
