import { type DataType, integralBits, isFloating, isIntegral } from '../../../plan/types.js';
import type { CsvFieldReader } from '../../../plan/values/csv/fields.js';
import type { Builder, NumberBuilder, StructBuilder, TextBuilder } from '../../duckdb/builders.js';
import type { ByteFunction } from '../bytewise.js';
import { JsonBytes } from './json-bytes.js';

const [COMMA, QUOTE] = Buffer.from(',"');

/** Reads a field that is not empty. */
function fieldReader(type: DataType, read: CsvFieldReader): ByteFunction<Builder> {
  if (type.kind === 'string') {
    return (bytes, start, end, output) => {
      (output as TextBuilder).appendBytes(bytes, start, end);
      return true;
    };
  }
  const exact: ByteFunction<Builder> = (bytes, start, end, output) => {
    const value = read(bytes.toString('utf8', start, end));
    if (value !== undefined) output.append(value);
    return value !== undefined;
  };
  if (!isIntegral(type) && !isFloating(type)) return exact;
  const takesFractions = isFloating(type);
  const limit = takesFractions ? Infinity : 2 ** (integralBits(type) - 1);
  // A number that JSON allows means the same in CSV.
  const json = new JsonBytes();
  return (bytes, start, end, output) => {
    json.reset(bytes, start, end);
    const isPlain = json.acceptNumber() && json.position === end && (takesFractions || json.isWhole);
    if (!(isPlain && Math.abs(json.number) < limit)) return exact(bytes, start, end, output);
    (output as NumberBuilder).appendNumber(json.number);
    return true;
  };
}

/** `from_csv` with no options, for a record that has no quote, no control character and a field for each type. */
export function ordinaryRecord(
  types: readonly DataType[],
  exactReaders: readonly CsvFieldReader[],
): ByteFunction<StructBuilder> {
  const readers = types.map((type, index) => fieldReader(type, exactReaders[index]));
  return (bytes, start, end, output) => {
    let position = start;
    for (let index = 0; index < readers.length; index++, position++) {
      const first = position;
      for (; position < end && bytes[position] !== COMMA; position++)
        if (bytes[position] === QUOTE || bytes[position] < 0x20) return false;
      if (position > first && !readers[index](bytes, first, position, output.members[index])) return false;
    }
    output.endRow();
    return position === end + 1;
  };
}
