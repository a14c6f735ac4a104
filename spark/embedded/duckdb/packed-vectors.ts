// Columns of ML vectors, moved whole. In DuckDB one is a struct of the members in VECTOR_LAYOUT, and a list is four
// 32-bit words for each row, of which the first is its offset in the child vector and the third its length.
import type { DataType } from '../../plan/types.js';
import type { Batch } from '../../plan/values/value.js';
import { type PackedVectors, VectorBuffer } from '../../plan/vector-buffer.js';
import { DenseVector, SparseVector, type Vector, isSparse } from '../../plan/vectors.js';
import { CHUNK_ROWS, type DataChunk, type DuckVector, duckdb } from './bindings.js';
import { type Validity, isValid } from './layouts.js';
import { readValidity, readVector } from './read-vector.js';

const [KIND, SIZE, INDICES, VALUES] = [0, 1, 2, 3];
/** Up to this many entries, a loop copies them sooner than a view or a bulk copy is set up. */
const SHORT = 48;

interface ArrayClass<Typed> {
  new (buffer: ArrayBufferLike | number, byteOffset?: number, length?: number): Typed;
  readonly BYTES_PER_ELEMENT: number;
}

/** A view of DuckDB's own memory, which goes with the chunk. */
function dataOf<Typed>(vector: DuckVector, Class: ArrayClass<Typed>, count: number): Typed {
  if (count === 0) return new Class(0);
  const bytes = duckdb.vector_get_data(vector, count * Class.BYTES_PER_ELEMENT);
  return new Class(bytes.buffer, bytes.byteOffset, count);
}

function maskBytes(count: number): number {
  return Math.ceil(count / 64) * 8;
}

/** A column of doubles, unless it holds a null. */
export function readDoubles(vector: DuckVector, count: number): Float64Array | undefined {
  const validity = readValidity(vector, count);
  for (let row = 0; validity && row < count; row++) if (!isValid(validity, row)) return undefined;
  return dataOf<Float64Array>(vector, Float64Array, count);
}

export class VectorReader implements PackedVectors {
  readonly length: number;
  readonly #buffer: VectorBuffer;
  readonly #validity: Validity;
  readonly #isDense: Int8Array;
  readonly #sizes: Int32Array;
  readonly #indexLists: Uint32Array;
  readonly #valueLists: Uint32Array;
  readonly #indices: Int32Array;
  readonly #values: Float64Array;

  /** One that `copies` the column may outlive its chunk. */
  constructor(vector: DuckVector, count: number, buffer: VectorBuffer, { copies = false } = {}) {
    const member = (index: number): DuckVector => duckdb.struct_vector_get_child(vector, index);
    const read = <Typed extends { slice(): Typed }>(
      source: DuckVector,
      Class: ArrayClass<Typed>,
      length: number,
    ): Typed => (copies ? dataOf(source, Class, length).slice() : dataOf(source, Class, length));
    const elements = <Typed extends { slice(): Typed }>(list: DuckVector, Class: ArrayClass<Typed>): Typed =>
      read(duckdb.list_vector_get_child(list), Class, duckdb.list_vector_get_size(list));
    const validity = readValidity(vector, count);
    this.length = count;
    this.#buffer = buffer;
    this.#validity = validity && new Uint8Array(validity);
    this.#isDense = read<Int8Array>(member(KIND), Int8Array, count);
    this.#sizes = read<Int32Array>(member(SIZE), Int32Array, count);
    this.#indexLists = read<Uint32Array>(member(INDICES), Uint32Array, 4 * count);
    this.#valueLists = read<Uint32Array>(member(VALUES), Uint32Array, 4 * count);
    this.#indices = elements<Int32Array>(member(INDICES), Int32Array);
    this.#values = elements<Float64Array>(member(VALUES), Float64Array);
  }

  borrow(row: number): Vector | null {
    if (!isValid(this.#validity, row)) return null;
    const stored = this.#values;
    const start = this.#valueLists[4 * row];
    const count = this.#valueLists[4 * row + 2];
    if (this.#isDense[row]) {
      if (count > SHORT) return new DenseVector(stored.subarray(start, start + count));
      const dense = this.#buffer.dense(count);
      const { values } = dense;
      for (let entry = 0; entry < count; entry++) values[entry] = stored[start + entry];
      return dense;
    }
    const places = this.#indices;
    const first = this.#indexLists[4 * row];
    const size = this.#sizes[row];
    if (count > SHORT)
      return new SparseVector(size, places.subarray(first, first + count), stored.subarray(start, start + count));
    const sparse = this.#buffer.sparse(size, count);
    const { indices, values } = sparse;
    for (let entry = 0; entry < count; entry++) {
      indices[entry] = places[first + entry];
      values[entry] = stored[start + entry];
    }
    return sparse;
  }
}

export type ChunkReader = (chunk: DataChunk, types: readonly DataType[], length: number) => Batch;

/** Reads chunks whose first column holds vectors, and leaves that column packed. */
export function packingReader(): ChunkReader {
  const buffer = new VectorBuffer();
  return (chunk, types, length) => {
    if (types[0].kind !== 'vector') throw new Error('Only a column of vectors can be packed.');
    const column = (index: number): DuckVector => duckdb.data_chunk_get_vector(chunk, index);
    return {
      length,
      vectors: new VectorReader(column(0), length, buffer, { copies: true }),
      columns: types.slice(1).map((type, index) => readVector(column(index + 1), type, length)),
    };
  };
}

function setData(vector: DuckVector, source: Int8Array | Int32Array | Uint32Array | Float64Array): void {
  if (source.length > 0)
    duckdb.copy_data_to_vector(vector, 0, source.buffer as ArrayBuffer, source.byteOffset, source.byteLength);
}

function setValidity(vector: DuckVector, mask: Uint8Array): void {
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, mask.buffer as ArrayBuffer, 0, mask.length);
}

function setLists(vector: DuckVector, lists: Uint32Array, elements: Int32Array | Float64Array): void {
  setData(vector, lists);
  duckdb.list_vector_reserve(vector, elements.length);
  duckdb.list_vector_set_size(vector, elements.length);
  setData(duckdb.list_vector_get_child(vector), elements);
}

function enlarged<Typed extends Int32Array | Float64Array>(array: Typed, least: number): Typed {
  const larger = new (array.constructor as ArrayClass<Typed>)(2 * least);
  larger.set(array);
  return larger;
}

/** Writes chunk after chunk through the same arrays. */
export class VectorWriter {
  #indices: Int32Array = new Int32Array(0);
  #values: Float64Array = new Float64Array(0);
  readonly #indexLists = new Uint32Array(4 * CHUNK_ROWS);
  readonly #valueLists = new Uint32Array(4 * CHUNK_ROWS);

  /** Each row's vector is copied before the next is asked for. */
  write(output: DuckVector, count: number, vectorAt: (row: number) => Vector | null): void {
    const isDense = new Int8Array(count);
    const sizes = new Int32Array(count);
    const indexLists = this.#indexLists.subarray(0, 4 * count).fill(0);
    const valueLists = this.#valueLists.subarray(0, 4 * count).fill(0);
    const presentMask = new Uint8Array(maskBytes(count));
    const sparseMask = new Uint8Array(maskBytes(count));
    let indexCount = 0;
    let valueCount = 0;
    let hasNull = false;
    for (let row = 0; row < count; row++) {
      const vector = vectorAt(row);
      indexLists[4 * row] = indexCount;
      valueLists[4 * row] = valueCount;
      if (vector === null) {
        hasNull = true;
        continue;
      }
      presentMask[row >> 3] |= 1 << (row & 7);
      this.#putValues(vector.values, valueCount);
      valueCount += valueLists[4 * row + 2] = vector.values.length;
      if (isSparse(vector)) {
        sparseMask[row >> 3] |= 1 << (row & 7);
        sizes[row] = vector.size;
        this.#putIndices(vector.indices, indexCount);
        indexCount += indexLists[4 * row + 2] = vector.indices.length;
      } else isDense[row] = 1;
    }
    const member = (index: number): DuckVector => duckdb.struct_vector_get_child(output, index);
    setData(member(KIND), isDense);
    setData(member(SIZE), sizes);
    setLists(member(INDICES), indexLists, this.#indices.subarray(0, indexCount));
    setLists(member(VALUES), valueLists, this.#values.subarray(0, valueCount));
    for (const index of [SIZE, INDICES]) setValidity(member(index), sparseMask);
    if (hasNull) for (const vector of [member(KIND), member(VALUES), output]) setValidity(vector, presentMask);
  }

  #putValues(source: Float64Array, start: number): void {
    if (start + source.length > this.#values.length) this.#values = enlarged(this.#values, start + source.length);
    const target = this.#values;
    if (source.length > SHORT) target.set(source, start);
    else for (let entry = 0; entry < source.length; entry++) target[start + entry] = source[entry];
  }

  #putIndices(source: Int32Array, start: number): void {
    if (start + source.length > this.#indices.length) this.#indices = enlarged(this.#indices, start + source.length);
    const target = this.#indices;
    if (source.length > SHORT) target.set(source, start);
    else for (let entry = 0; entry < source.length; entry++) target[start + entry] = source[entry];
  }
}
