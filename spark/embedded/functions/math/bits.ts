import { SparkError } from '../../../plan/errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  INT,
  STRING,
  TINYINT,
  integralBits,
  isIntegral,
  sqlString,
} from '../../../plan/types.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Operand } from '../../sql/emitter.js';
import { type Sql, castSql, raise, unlessNull, when } from '../../sql/text.js';
import { ANY, INTEGRAL, PLAIN_INTEGRAL, exactly } from '../../types/accepted.js';
import { differentTypes, typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  firstType,
  infix,
  scalar,
} from '../define.js';

function bitwise(symbol: string, sql: (left: Sql, right: Sql) => string): FunctionDefinition {
  const resolve = (args: Resolved[], site: CallSite): Resolved => {
    const common = widerType(args[0].type, args[1].type);
    if (!common) throw differentTypes(symbol, args);
    const type = common.kind === 'void' ? INT : common;
    if (!isIntegral(type))
      throw typeMismatch('BINARY_OP_WRONG_TYPE', `${symbol} needs whole numbers, not ${sqlString(type)}.`);
    const operands = args.map((arg) => site.cast(arg, type));
    return operation(symbol, type, operands, ([left, right]) => sql(left, right));
  };
  const params = { left: ANY, right: ANY };
  return custom({ doc: `The ${symbol} operator.`, internal: true, params, display: infix(symbol), resolve });
}

/** As on the JVM, the distance counts modulo the width, and bits that leave are lost. */
function shiftSql(symbol: string, value: Operand, distance: Operand): string {
  const bits = BigInt(integralBits(value.type));
  const by = `(${distance} & ${bits - 1n})`;
  if (symbol === '>>') return castSql(`${value} >> ${by}`, value.type);
  const [wide, mask, sign] = [`CAST(${value} AS HUGEINT)`, 2n ** bits - 1n, 2n ** (bits - 1n)];
  const moved = symbol === '<<' ? `(${wide} * (1::HUGEINT << ${by})) & ${mask}` : `(${wide} & ${mask}) >> ${by}`;
  return castSql(`xor(${moved}, ${sign}) - ${sign}`, value.type);
}

function shifts(name: string, symbol: string, doc: string): FunctionTable {
  const named = scalar({
    doc,
    params: { col: [INT, BIGINT], numBits: INT },
    returns: firstType,
    sql: ([value, distance]) => shiftSql(symbol, value, distance),
  });
  return { [name]: named, [symbol]: { ...named, internal: true, display: infix(symbol) } };
}

function convertBase(text: string, from: number, to: number): string | null {
  const trimmed = text.replace(/^ +| +$/g, '');
  if (trimmed === '' || from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36) return null;
  const isNegative = trimmed.startsWith('-');
  let value = 0n;
  for (const character of trimmed.slice(isNegative ? 1 : 0)) {
    const digit = parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value >= 2n ** 64n) throw new SparkError('ARITHMETIC_OVERFLOW', `'${text}' has more than 64 bits.`);
  }
  const signed = BigInt.asIntN(64, value);
  if (to > 0) return (isNegative ? BigInt.asUintN(64, signed < 0n ? -1n : -value) : value).toString(to).toUpperCase();
  return `${isNegative || signed < 0n ? '-' : ''}${(signed < 0n ? -signed : signed).toString(-to).toUpperCase()}`;
}

export const bitFunctions: FunctionTable = {
  '&': bitwise('&', (left, right) => `(${left} & ${right})`),
  '|': bitwise('|', (left, right) => `(${left} | ${right})`),
  '^': bitwise('^', (left, right) => `xor(${left}, ${right})`),
  '~': scalar({
    doc: 'The ~ operator.',
    internal: true,
    params: { col: PLAIN_INTEGRAL },
    returns: firstType,
    display: ([value]) => `~${value}`,
    sql: ([value]) => `(~ ${value})`,
  }),
  ...shifts('shiftleft', '<<', 'The bits moved to the left.'),
  ...shifts('shiftright', '>>', 'The bits moved to the right, keeping the sign.'),
  ...shifts('shiftrightunsigned', '>>>', 'The bits moved to the right, with zeros coming in.'),
  bit_count: scalar({
    doc: 'How many bits are set.',
    params: { col: [PLAIN_INTEGRAL, exactly(BOOLEAN)] },
    returns: INT,
    sql: ([value]) => castSql(`bit_count(${castSql(value, BIGINT)})`, INT),
  }),
  bit_get: scalar({
    doc: 'The bit at a position, counted from 0 at the right.',
    aliases: ['getbit'],
    params: { col: INTEGRAL, pos: INT },
    returns: TINYINT,
    sql([value, position]) {
      const last = integralBits(value.type) - 1;
      const message = `A bit's position must be from 0 to ${last}, not {}.`;
      const failure = unlessNull([value], raise('INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE', message, position));
      return when(`${position} NOT BETWEEN 0 AND ${last}`, failure, castSql(`(${value} >> ${position}) & 1`, TINYINT));
    },
  }),
  bin: scalar({
    doc: 'A whole number in binary digits.',
    params: { col: BIGINT },
    returns: STRING,
    sql: ([value]) => `bin(${value})`,
  }),
  hex: scalar({
    doc: 'A whole number, bytes or text in hexadecimal digits.',
    params: { col: [BIGINT, BINARY, STRING] },
    returns: STRING,
    sql: ([value]) => `hex(${value})`,
  }),
  unhex: scalar({
    doc: 'The bytes that hexadecimal digits stand for, or null for other text.',
    params: { col: STRING },
    returns: BINARY,
    nullable: true,
    sql: ([text]) => when(`regexp_full_match(${text}, '[0-9a-fA-F]*')`, `unhex(${text})`),
  }),
  conv: scalar({
    doc: "A number's digits in another base, from 2 to 36. A negative `toBase` makes the result signed.",
    params: { col: STRING, fromBase: INT, toBase: INT },
    returns: STRING,
    nullable: true,
    js: convertBase,
  }),
};
