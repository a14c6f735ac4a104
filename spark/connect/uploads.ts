import { typeToJson } from '../plan/schema-json.js';
import {
  DAY_TO_SECOND,
  type DataType,
  type StructType,
  YEAR_TO_MONTH,
  containsType,
  isAnsiInterval,
} from '../plan/types.js';
import type { Batch, Value } from '../plan/values/value.js';
import { SET_OPERATIONS } from './encode/steps.js';
import { encodeBatch } from './wire/arrow.js';
import type { Channel } from './wire/channel.js';
import { type Message, serialize } from './wire/protocol.js';
import { encodeType } from './wire/types.js';

/** Rows up to this size go inside each request. Larger ones are uploaded once. */
const INLINE_BYTES = 1 << 20;
const CHUNK_ROWS = 20_000;
/** Spark 4.0 takes one Arrow batch for a relation, so its chunks are large, and most frames are just one. */
const CHUNK_ROWS_ON_4_0 = 500_000;

type Batches = AsyncIterable<Batch> | Iterable<Batch>;

async function* rechunked(batches: Batches, schema: StructType, chunkRows: number): AsyncGenerator<Batch> {
  let [columns, length] = [schema.fields.map((): Value[] => []), 0];
  for await (const batch of batches) {
    for (let row = 0; row < batch.length; row++) {
      for (let index = 0; index < columns.length; index++) columns[index].push(batch.columns[index][row]);
      if (++length < chunkRows) continue;
      yield { length, columns };
      [columns, length] = [columns.map(() => []), 0];
    }
  }
  if (length > 0) yield { length, columns };
}

/** The rows of all the relations, in order. The tree is balanced, as the server limits a plan's depth. */
function unionOf(relations: readonly Message[]): Message {
  if (relations.length === 1) return relations[0];
  const middle = relations.length >> 1;
  const leftInput = unionOf(relations.slice(0, middle));
  const rightInput = unionOf(relations.slice(middle));
  return { setOp: { leftInput, rightInput, setOpType: SET_OPERATIONS.union, isAll: true } };
}

async function uploadAs(schema: StructType, batches: Batches, channel: Channel): Promise<Message> {
  const schemaText = JSON.stringify(typeToJson(schema));
  const takesChunks = await channel.isAtLeast(4, 1);
  const cacheChunk = (data: Uint8Array): Promise<string> =>
    channel.cache(takesChunks ? data : serialize('LocalRelation', { data, schema: schemaText }));
  const dataHashes: string[] = [];
  let [last, rowCount]: [Uint8Array | undefined, number] = [undefined, 0];
  for await (const batch of rechunked(batches, schema, takesChunks ? CHUNK_ROWS : CHUNK_ROWS_ON_4_0)) {
    rowCount += batch.length;
    if (last) dataHashes.push(await cacheChunk(last));
    if (schema.fields.length > 0) last = encodeBatch(batch, schema);
  }
  if (schema.fields.length === 0) return { project: { input: { range: { start: 0, end: rowCount, step: 1 } } } };
  if (!last || (dataHashes.length === 0 && last.length <= INLINE_BYTES))
    return { localRelation: { data: last, schema: schemaText } };
  dataHashes.push(await cacheChunk(last));
  if (!takesChunks) return unionOf(dataHashes.map((hash) => ({ cachedLocalRelation: { hash } })));
  return { chunkedCachedLocalRelation: { dataHashes, schemaHash: await channel.cache(Buffer.from(schemaText)) } };
}

/** Arrow has one type for each kind of interval. */
function widened(type: DataType): DataType {
  if (isAnsiInterval(type)) return type.kind === 'dayTimeInterval' ? DAY_TO_SECOND : YEAR_TO_MONTH;
  if (type.kind === 'array') return { ...type, elementType: widened(type.elementType) };
  if (type.kind === 'map') return { ...type, keyType: widened(type.keyType), valueType: widened(type.valueType) };
  return type.kind === 'struct'
    ? { ...type, fields: type.fields.map((member) => ({ ...member, dataType: widened(member.dataType) })) }
    : type;
}

/** A relation of rows that the client has. */
export async function uploadRows(schema: StructType, batches: Batches, channel: Channel): Promise<Message> {
  const relation = await uploadAs(widened(schema) as StructType, batches, channel);
  if (!containsType(schema, isAnsiInterval)) return relation;
  const columnNames = schema.fields.map((_, index) => `c${index}`);
  const expressions = schema.fields.map(({ name, dataType }, index) => ({
    alias: {
      name: [name],
      expr: {
        cast: { expr: { unresolvedAttribute: { unparsedIdentifier: columnNames[index] } }, type: encodeType(dataType) },
      },
    },
  }));
  return { project: { input: { toDf: { input: relation, columnNames } }, expressions } };
}
