import * as arrow from '@uwdata/flechette';
import { type DataType, type StructType, VECTOR_LAYOUT, integralBits, isIntegral } from '../../plan/types.js';
import { MILLIS_PER_DAY } from '../../plan/values/calendar.js';
import type { Batch, CalendarInterval, Value } from '../../plan/values/value.js';
import { DenseVector, SparseVector, type Vector } from '../../plan/vectors.js';
import { registerArrowCodecs } from './arrow-codecs.js';
import type { Message } from './protocol.js';

registerArrowCodecs();

const EXACT = { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true };

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- the type says what a value is */
type Conversion = (value: any) => any;

function orNull(convert: Conversion): Conversion {
  return (value) => (value === null || value === undefined ? null : convert(value));
}

function childrenOf(layout: arrow.DataType): arrow.Field[] {
  return (layout as arrow.StructType).children;
}

function fromArrow(type: DataType, layout: arrow.DataType): Conversion {
  switch (type.kind) {
    case 'date':
      return orNull((millis: number) => Math.round(millis / MILLIS_PER_DAY));
    case 'decimal':
      return orNull(BigInt);
    case 'interval':
      return orNull(([months, days, nanos]: number[]) => ({
        months,
        days,
        micros: BigInt(Math.round(nanos / 1000)),
      }));
    case 'array': {
      const element = fromArrow(type.elementType, childrenOf(layout)[0].type);
      return orNull((values: ArrayLike<unknown>) => Array.from(values, (value) => element(value)));
    }
    case 'map': {
      const [key, item] = childrenOf(childrenOf(layout)[0].type).map((child, index) =>
        fromArrow(index ? type.valueType : type.keyType, child.type),
      );
      return orNull((entries: unknown[][]) => entries.map((entry) => [key(entry[0]), item(entry[1])]));
    }
    case 'struct': {
      const members = childrenOf(layout).map(
        (child, index) => [child.name, fromArrow(type.fields[index].dataType, child.type)] as const,
      );
      return orNull((row: Message) => members.map(([name, convert]) => convert(row[name])));
    }
    case 'vector':
      return orNull(({ type: isDense, size, indices, values }: Message) =>
        isDense ? new DenseVector(values.slice()) : new SparseVector(size, indices.slice(), values.slice()),
      );
    default:
      return (value) => value ?? null;
  }
}

export function decodeBatch(bytes: Uint8Array, length: number, { fields }: StructType): Batch {
  // The copy is aligned, which typed arrays need.
  const table = arrow.tableFromIPC(new Uint8Array(bytes), EXACT);
  const columns = fields.map(({ dataType }, index) => {
    const convert = fromArrow(dataType, table.schema.fields[index].type);
    return Array.from(table.getChildAt(index), (value) => convert(value) as Value);
  });
  return { length, columns };
}

/** With `isRaw`, dates and times are the integers that hold them, which the library builds with no rounding. */
function layoutOf(type: DataType, isRaw: boolean): arrow.DataType {
  if (isIntegral(type)) return arrow.int(integralBits(type) as 8, true);
  switch (type.kind) {
    case 'array':
      return arrow.list(arrow.field('element', layoutOf(type.elementType, isRaw), type.containsNull));
    case 'map':
      return arrow.map(
        arrow.field('key', layoutOf(type.keyType, isRaw), false),
        arrow.field('value', layoutOf(type.valueType, isRaw), type.valueContainsNull),
      );
    case 'struct':
      return arrow.struct(
        type.fields.map(({ name, dataType, nullable }, index) =>
          arrow.field(isRaw ? `f${index}` : name, layoutOf(dataType, isRaw), nullable),
        ),
      );
    case 'vector':
      return layoutOf(VECTOR_LAYOUT, isRaw);
    case 'decimal':
      return arrow.decimal(type.precision, type.scale, 128);
    case 'date':
      return isRaw ? arrow.int32() : arrow.dateDay();
    case 'timestamp':
    case 'timestamp_ntz':
      return isRaw
        ? arrow.int64()
        : arrow.timestamp(arrow.TimeUnit.MICROSECOND, type.kind === 'timestamp' ? 'UTC' : null);
    case 'yearMonthInterval':
      return isRaw ? arrow.int32() : arrow.interval(arrow.IntervalUnit.YEAR_MONTH);
    case 'dayTimeInterval':
      return isRaw ? arrow.int64() : arrow.duration(arrow.TimeUnit.MICROSECOND);
    case 'interval':
      return arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO);
    default:
      return {
        void: arrow.nullType,
        boolean: arrow.bool,
        float: arrow.float32,
        double: arrow.float64,
        string: arrow.utf8,
        binary: arrow.binary,
      }[type.kind as 'string']();
  }
}

function toArrow(type: DataType): Conversion {
  switch (type.kind) {
    case 'interval':
      return orNull(({ months, days, micros }: CalendarInterval) => [months, days, micros * 1000n]);
    case 'array': {
      const element = toArrow(type.elementType);
      return orNull((values: Value[]) => values.map((value) => element(value)));
    }
    case 'map': {
      const [key, item] = [toArrow(type.keyType), toArrow(type.valueType)];
      return orNull((entries: Value[][]) => entries.map((entry) => [key(entry[0]), item(entry[1])]));
    }
    case 'struct': {
      const members = type.fields.map(({ dataType }) => toArrow(dataType));
      return orNull((values: Value[]) =>
        Object.fromEntries(members.map((convert, index) => [`f${index}`, convert(values[index])])),
      );
    }
    case 'vector':
      return orNull((vector: Vector) =>
        vector instanceof SparseVector
          ? { f0: 0, f1: vector.size, f2: vector.indices, f3: vector.values }
          : { f0: 1, f1: null, f2: null, f3: vector.values },
      );
    default:
      return (value) => value;
  }
}

/** Rows as an Arrow stream, with columns named by position. */
export function encodeBatch({ columns }: Batch, { fields }: StructType): Uint8Array {
  const children = fields.map(({ dataType }, index) =>
    arrow.columnFromArray(columns[index].map(toArrow(dataType)), layoutOf(dataType, true), EXACT),
  );
  const schema = {
    fields: fields.map(({ dataType, nullable }, index) =>
      arrow.field(`f${index}`, layoutOf(dataType, false), nullable),
    ),
  };
  return arrow.tableToIPC(new arrow.Table(schema, children), { format: 'stream' })!;
}
