import { createHash } from 'node:crypto';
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
import { encodeBatch } from './wire/arrow.js';
import type { Channel } from './wire/channel.js';
import type { Message } from './wire/protocol.js';
import { encodeType } from './wire/types.js';

/** Rows up to this size go inside each request. Larger ones are uploaded once. */
const INLINE_BYTES = 1 << 20;
const CHUNK_ROWS = 20_000;

async function* rechunked(batches: AsyncIterable<Batch> | Iterable<Batch>, schema: StructType): AsyncGenerator<Batch> {
  let [columns, length] = [schema.fields.map((): Value[] => []), 0];
  for await (const batch of batches) {
    for (let row = 0; row < batch.length; row++) {
      for (let index = 0; index < columns.length; index++) columns[index].push(batch.columns[index][row]);
      if (++length < CHUNK_ROWS) continue;
      yield { length, columns };
      [columns, length] = [columns.map(() => []), 0];
    }
  }
  if (length > 0) yield { length, columns };
}

async function uploadAs(
  schema: StructType,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  channel: Channel,
): Promise<Message> {
  const schemaText = JSON.stringify(typeToJson(schema));
  const cached = async (bytes: Uint8Array): Promise<string> => {
    const hash = createHash('sha256').update(bytes).digest('hex');
    await channel.upload(`cache/${hash}`, bytes);
    return hash;
  };
  const dataHashes: string[] = [];
  let [last, rowCount]: [Uint8Array | undefined, number] = [undefined, 0];
  for await (const batch of rechunked(batches, schema)) {
    rowCount += batch.length;
    if (last) dataHashes.push(await cached(last));
    if (schema.fields.length > 0) last = encodeBatch(batch, schema);
  }
  if (schema.fields.length === 0) return { project: { input: { range: { start: 0, end: rowCount, step: 1 } } } };
  if (!last || (dataHashes.length === 0 && last.length <= INLINE_BYTES))
    return { localRelation: { data: last, schema: schemaText } };
  dataHashes.push(await cached(last));
  return { chunkedCachedLocalRelation: { dataHashes, schemaHash: await cached(Buffer.from(schemaText)) } };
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
export async function uploadRows(
  schema: StructType,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  channel: Channel,
): Promise<Message> {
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
