import { SparkError } from '../../../plan/errors.js';
import { OWN_SEEDS } from '../../../plan/random.js';
import { BIGINT, DOUBLE, type DataType, INT, STRING, isIntegral } from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import type { Kernel } from '../../duckdb/callbacks.js';
import { type Resolved, constant, isFoldable, operation } from '../../resolved/expression.js';
import { type Emitter, operand } from '../../sql/emitter.js';
import { uniformDraw } from '../../sql/random.js';
import { castSql } from '../../sql/text.js';
import { PLAIN_NUMBER, type TypeClass } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import { type CallSite, type FunctionTable, custom, optional, shownAs } from '../define.js';
import { type XorShift, drawsByRow } from './xorshift.js';

const ALPHANUMERIC = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const PER_ROW = { volatile: true, readsRowNumber: true, nullable: false };
const SEED: TypeClass = { name: 'INT or BIGINT', includes: ({ kind }) => ['int', 'bigint', 'void'].includes(kind) };

function seedOf(seed: Resolved | undefined, site: CallSite): bigint {
  if (!seed) return site.nextSeed();
  if (!isFoldable(seed) && site.name.startsWith('rand') && site.name !== 'randstr')
    throw new SparkError('SEED_EXPRESSION_IS_UNFOLDABLE', `The seed of ${site.name} must be a constant.`);
  return BigInt((site.constant(seed, 'seed') ?? 0) as number | bigint);
}

/** Draws for each of a chunk's row numbers. */
function drawing(drawAt: (row: number) => Value, type: DataType): Kernel {
  return ([positions], count) => {
    const words = positions.words();
    const results = type.kind === 'double' ? new Float64Array(count) : new Array<Value>(count);
    for (let row = 0; row < count; row++) results[row] = drawAt((words[row * 2] >>> 0) + words[row * 2 + 1] * 2 ** 32);
    return results;
  };
}

/** A seed that the user chose gives Spark's values. Nobody can compare the others, so those stay inside DuckDB. */
function drawn(
  type: DataType,
  seed: bigint,
  draw: (generator: XorShift) => Value,
  native?: (emit: Emitter) => string,
): Resolved {
  return operation(
    'random',
    type,
    [],
    (_, emit) =>
      native && seed >= OWN_SEEDS
        ? native(emit)
        : emit.kernel(drawing(drawsByRow(seed, draw), type), [operand(emit.rowNumber(), BIGINT)], type),
    PER_ROW,
  );
}

function rand(seed: bigint): Resolved {
  return drawn(
    DOUBLE,
    seed,
    (generator) => generator.nextDouble(),
    (emit) => uniformDraw(seed, emit),
  );
}

function uniformType(low: DataType, high: DataType): DataType {
  if (isIntegral(low) && isIntegral(high)) return widerType(low, high)!;
  if (low.kind === 'decimal' && high.kind === 'decimal') return widerType(low, high)!;
  const rank = ({ kind }: DataType): number => ['decimal', 'float', 'double'].indexOf(kind);
  return rank(low) >= rank(high) ? low : high;
}

function uniform([low, high, seed]: Resolved[], site: CallSite): Resolved {
  const type = uniformType(low.type, high.type);
  const [from, to] = [low, high].map((bound) => site.constant(site.cast(bound, DOUBLE), 'bound') as number | null);
  if (from === null || to === null) return constant(null, type);
  const offset = site.call('*', constant(to - from, DOUBLE), rand(seedOf(seed, site)));
  return { ...site.cast(site.call('+', constant(from, DOUBLE), offset), type), nullable: false };
}

function randomText([size, seed]: Resolved[], site: CallSite): Resolved {
  const length = (site.constant(size, 'length') ?? 0) as number;
  if (length < 0)
    throw typeMismatch('VALUE_OUT_OF_RANGE', `The length of randstr cannot be negative, as ${length} is.`);
  const codes = Buffer.alloc(length);
  return drawn(STRING, seedOf(seed, site), (generator) => {
    for (let index = 0; index < length; index++)
      codes[index] = ALPHANUMERIC.charCodeAt(Math.abs(generator.nextInt() % ALPHANUMERIC.length));
    return codes.toString('latin1');
  });
}

function uuidSql(seed: bigint, emit: Emitter): string {
  return emit.bind(`md5(${castSql(emit.rowNumber(), STRING)} || ' ${seed}')`, (digits) => {
    const part = (start: number, length: number): string => `substring(${digits}, ${start}, ${length})`;
    const variant = `translate(${part(17, 1)}, '01234567cdef', '89ab89ab89ab')`;
    return `concat(${part(1, 8)}, '-', ${part(9, 4)}, '-4', ${part(14, 3)}, '-', ${variant}, ${part(18, 3)}, '-', ${part(21, 12)})`;
  });
}

export const randomFunctions: FunctionTable = {
  rand: custom({
    doc: 'A random double from 0 up to, but without, 1.',
    aliases: ['random'],
    params: { seed: optional(SEED) },
    display: shownAs('rand'),
    resolve: ([seed], site) => rand(seedOf(seed, site)),
  }),
  randn: custom({
    doc: 'A random double from the standard normal distribution.',
    params: { seed: optional(SEED) },
    resolve([given], site) {
      const seed = seedOf(given, site);
      const boxMuller = (emit: Emitter): string =>
        `(sqrt(-2 * ln(1 - ${uniformDraw(seed, emit)})) * cos(2 * pi() * ${uniformDraw(-seed, emit)}))`;
      return drawn(DOUBLE, seed, (generator) => generator.nextGaussian(), boxMuller);
    },
  }),
  uniform: custom({
    doc: 'A random number from `min` up to `max`, which is whole where both of those are.',
    params: { min: PLAIN_NUMBER, max: PLAIN_NUMBER, seed: optional(SEED) },
    resolve: uniform,
  }),
  randstr: custom({
    doc: 'Random text of letters and digits.',
    params: { length: INT, seed: optional(SEED) },
    resolve: randomText,
  }),
  uuid: custom({
    doc: 'A random UUID, as text.',
    params: { seed: optional(SEED) },
    display: () => 'uuid()',
    resolve([given], site) {
      const seed = seedOf(given, site);
      return operation('uuid', STRING, [], (_, emit) => uuidSql(seed, emit), PER_ROW);
    },
  }),
};
