import { SparkError } from '../../../../plan/errors.js';
import { INT, STRING, decimal, isDatetime, isFloating, isNumeric, sqlString } from '../../../../plan/types.js';
import type { Value } from '../../../../plan/values/value.js';
import { describe } from '../../../resolved/describe.js';
import { type Resolved, constant, isFoldable, operation } from '../../../resolved/expression.js';
import type { Emitter, Operand } from '../../../sql/emitter.js';
import { fastOr } from '../../../sql/fast-path.js';
import { when } from '../../../sql/text.js';
import { ANY, PLAIN_NUMBER } from '../../../types/accepted.js';
import { typeMismatch } from '../../../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  plain,
  rest,
  scalar,
} from '../../define.js';
import { decimalFor } from '../../math/rounding.js';
import { remembering } from '../../remembering.js';
import { MAX_PLACES, compileDecimalFormat } from './decimal-format.js';
import { nativeDecimalFormat } from './format-sql.js';
import { NumberTemplate } from './number-template.js';
import { nativePrintf } from './printf-sql.js';
import { printf } from './printf.js';

const decimalFormatOf = remembering(compileDecimalFormat);

/** The pattern that `format_number` is given, or the one for so many places. */
function patternFor(format: number | string): string {
  if (typeof format === 'string') return format || '#,##0';
  return format > 0 ? `#,##0.${'0'.repeat(Math.min(format, MAX_PLACES))}` : '#,##0';
}

function formatting(formatIsValue: boolean): FunctionDefinition {
  return scalar({
    doc: "Values put in a format of Java's printf, such as '%s: %.2f'.",
    params: { format: formatIsValue ? plain(STRING) : STRING, cols: rest(ANY) },
    returns: STRING,
    nullable: ([format]) => format.nullable,
    sql(args, emit) {
      const types = args.slice(1).map(({ type }) => type);
      const js = (format: string | null, ...values: Value[]): Value =>
        format && printf(format, values, types, emit.zone);
      const exact = emit.js(js, args, STRING, { seesNulls: true });
      const [{ constant: format }, ...values] = args;
      const fast = typeof format === 'string' ? nativePrintf(format, values, emit) : undefined;
      if (!fast) return exact;
      return fast.test === 'true' ? fast.sql : when(fast.test, fast.sql, exact);
    },
  });
}

function templateOf(format: Resolved, site: CallSite): NumberTemplate | undefined {
  const text = site.constant(format, 'format') as string | null;
  return text === null ? undefined : new NumberTemplate(text);
}

function toNumber(lenient: boolean): FunctionDefinition {
  const resolve = ([text, format]: Resolved[], site: CallSite): Resolved => {
    const template = templateOf(format, site);
    if (!template) return constant(null, decimal(10, 0));
    const parse = (input: string, source: string): Value => {
      const value = template.parse(input);
      if (value !== null || lenient) return value;
      const message = `'${input.slice(0, 200)}' does not match the format '${source}'. try_to_number gives null for such text.`;
      throw new SparkError('INVALID_FORMAT.MISMATCH_INPUT', message);
    };
    const { type } = template;
    const lower = (args: readonly Operand[], emit: Emitter): string =>
      fastOr(template.nativeParse(args[0]), parse, args, type, emit);
    return operation(site.name, type, [text, format], lower, {
      nullable: lenient || text.nullable,
    });
  };
  return custom({
    doc: `Text as a decimal, by a format such as '$999,999.99'${lenient ? ', or null where it does not match' : ''}.`,
    params: { col: STRING, format: STRING },
    resolve,
  });
}

function bytesAsText(bytes: Resolved, format: Resolved, site: CallSite): Resolved {
  if (!isFoldable(format))
    throw new SparkError('NON_FOLDABLE_ARGUMENT', `The format of ${site.name} must be a constant.`);
  const name = (site.constant(format, 'format') as string | null)?.trim().toLowerCase();
  if (name === 'hex' || name === 'base64') return site.call(name, bytes);
  if (name === 'utf-8') return site.call('decode', bytes, format);
  throw new SparkError('INVALID_PARAMETER_VALUE.BINARY_FORMAT', 'The format of bytes is hex, base64 or utf-8.');
}

function toChar([value, format]: Resolved[], site: CallSite): Resolved {
  if (isDatetime(value.type)) return site.call('date_format', value, format);
  if (value.type.kind === 'binary') {
    const text = bytesAsText(value, format, site);
    if (site.name === 'to_char') return text;
    return { ...text, shownAs: () => describe(text).replace(/^\w+/, site.name) };
  }
  const isText = value.type.kind === 'string' || value.type.kind === 'void';
  if (!isText && !isNumeric(value.type))
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} cannot format the type ${sqlString(value.type)}.`);
  const type = isText ? decimal(38, 18) : decimalFor(value.type);
  const template = templateOf(format, site);
  const print = (unscaled: bigint): string => template!.format({ unscaled, scale: type.scale });
  return {
    ...operation('to_char', STRING, [site.cast(value, type), format], (args, emit) =>
      fastOr(template?.nativeFormat(args[0], emit), print, args, STRING, emit),
    ),
    shownAs: () => `to_char(${describe(value)}, ${describe(format)})`,
  };
}

export const numberTextFunctions: FunctionTable = {
  format_string: formatting(true),
  printf: formatting(false),
  format_number: scalar({
    doc: "A number with commas and `d` places, or by a pattern such as '#,##0.00'. A half goes to the even digit.",
    params: { col: PLAIN_NUMBER, d: plain([INT, STRING]) },
    returns: STRING,
    nullable: true,
    sql(args, emit) {
      const [{ type }, { constant: fixed }] = args;
      const js = (value: number | bigint, format: number | string): Value => {
        if (typeof format === 'number' && format < 0) return null;
        const print = decimalFormatOf(patternFor(format));
        return print(isFloating(type) ? (value as number) : { unscaled: BigInt(value), scale: decimalFor(type).scale });
      };
      const isFixed = typeof fixed === 'string' || (typeof fixed === 'number' && fixed >= 0);
      const fast = isFixed ? nativeDecimalFormat(args[0], patternFor(fixed), emit) : undefined;
      return fastOr(fast, js, args, STRING, emit);
    },
  }),
  to_number: toNumber(false),
  try_to_number: toNumber(true),
  to_char: custom({
    doc: "A number by a format such as '$999,999.99', a date or time by a pattern, or bytes as hex, base64 or utf-8.",
    aliases: ['to_varchar'],
    params: { col: ANY, format: STRING },
    namesItself: true,
    resolve: toChar,
  }),
};
