import { SparkError, illegalArgument, unsupported } from '../../../../plan/errors.js';
import { type DataType, integralBits, isFloating, isIntegral, sqlString } from '../../../../plan/types.js';
import {
  type Decimal,
  absolute,
  digitCount,
  formatDecimal,
  parseDecimal,
  rescale,
} from '../../../../plan/values/decimals.js';
import { formatInternal } from '../../../../plan/values/format.js';
import type { TimeZone } from '../../../../plan/values/time-zone.js';
import type { Value } from '../../../../plan/values/value.js';

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?([a-zA-Z%])?/g;
const WHOLE_BITS: Partial<Record<DataType['kind'], number>> = {
  date: 32,
  yearMonthInterval: 32,
  timestamp: 64,
  timestamp_ntz: 64,
  dayTimeInterval: 64,
};

export function grouped(digits: string, size = 3): string {
  return digits.replace(/^\d+/, (whole) => whole.replace(new RegExp(`\\B(?=(\\d{${size}})+$)`, 'g'), ','));
}

/** The leading `count` digits of a value, rounded, and the power of ten of the first. */
function significant(value: Decimal, count: number): { digits: string; exponent: number } {
  if (value.unscaled === 0n) return { digits: '0'.repeat(count), exponent: 0 };
  const exponent = digitCount(value.unscaled) - 1 - value.scale;
  const digits = String(rescale(value, count - 1 - exponent));
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

/** Java rounds the digits that a double prints as, a half upward. */
function fractional(size: number, { conversion, precision = 6, flags }: Specifier): string {
  const value = parseDecimal(String(size))!;
  const fixed = (places: number): string =>
    formatDecimal(rescale(value, places), places) + (places === 0 && flags.includes('#') ? '.' : '');
  if (conversion === 'f') return fixed(precision);
  const count = conversion === 'e' ? precision + 1 : precision || 1;
  const { digits, exponent } = significant(value, count);
  if (conversion === 'g' && exponent >= -4 && exponent < count) return fixed(count - 1 - exponent);
  return `${digits.replace(/^\d(?=\d)/, '$&.')}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function signed(digits: string, isNegative: boolean, { flags, width }: Specifier): string {
  const positive = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const [before, after] = !isNegative ? [positive, ''] : flags.includes('(') ? ['(', ')'] : ['-', ''];
  const body = flags.includes(',') ? grouped(digits) : digits;
  const fillsZeros = flags.includes('0') && digits !== 'Infinity';
  return before + (fillsZeros ? body.padStart(width - before.length - after.length, '0') : body) + after;
}

function whole(value: bigint, bits: number, specifier: Specifier): string {
  const { conversion, flags, width } = specifier;
  if (conversion === 'c') {
    if (value < 0n || value > 0x10ffffn) throw illegalArgument(`%c needs a code point, not ${value}.`);
    return String.fromCodePoint(Number(value));
  }
  if (conversion === 'd') return signed(String(absolute(value)), value < 0n, specifier);
  const prefix = !flags.includes('#') ? '' : conversion === 'x' ? '0x' : '0';
  const digits = BigInt.asUintN(bits, value).toString(conversion === 'x' ? 16 : 8);
  return prefix + (flags.includes('0') ? digits.padStart(width - prefix.length, '0') : digits);
}

function convert(value: Value, type: DataType, specifier: Specifier, zone: TimeZone): string {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false).slice(0, precision);
  if (conversion === 's' || value === null) return formatInternal(value, type, zone).slice(0, precision);
  const bits = isIntegral(type) ? integralBits(type) : WHOLE_BITS[type.kind];
  if (bits && 'dxoc'.includes(conversion)) return whole(BigInt(value as number | bigint), bits, specifier);
  if (isFloating(type) && 'feg'.includes(conversion)) {
    const number = value as number;
    if (Number.isNaN(number)) return 'NaN';
    const digits = Number.isFinite(number) ? fractional(Math.abs(number), specifier) : 'Infinity';
    return signed(digits, number < 0 || Object.is(number, -0), specifier);
  }
  const wanted = 'feg'.includes(conversion) ? 'DOUBLE' : 'BIGINT';
  throw illegalArgument(`%${conversion} cannot format a value of the type ${sqlString(type)}. Cast it to ${wanted}.`);
}

function checkSpecifier(text: string, { flags, width, precision, conversion }: Specifier): void {
  if (/^[aht]$/.test(conversion)) throw unsupported(`%${conversion} in a format`);
  const allowed = /^[sbc%n]$/.test(conversion) ? /^[-<]*$/ : /^[xo]$/.test(conversion) ? /^[-<#0]*$/ : /^/;
  const isValid =
    /^[sbcdxofeg%n]$/.test(conversion) &&
    allowed.test(flags) &&
    (width > 0 || !/[-0]/.test(flags)) &&
    !(flags.includes('-') && flags.includes('0')) &&
    (precision === undefined || 'sbfeg'.includes(conversion));
  if (!isValid) throw illegalArgument(`${text} is not a valid specifier in a format. A percent sign is %%.`);
}

/** Formats as java.util.Formatter does. */
export function printf(format: string, values: readonly Value[], types: readonly DataType[], zone: TimeZone): string {
  let [next, last] = [0, -1];
  return format.replace(SPECIFIER, (text: string, ...groups: (string | undefined)[]) => {
    const [position, flags = '', width = 0, precision, letter = ''] = groups;
    if (Number(position) === 0)
      throw new SparkError('INVALID_PARAMETER_VALUE.ZERO_INDEX', "A format's arguments count from %1$, not %0$.");
    const conversion = /[DFON]/.test(letter) ? letter : letter.toLowerCase();
    const specifier = { flags, width: Number(width), precision: precision ? Number(precision) : undefined, conversion };
    checkSpecifier(text, specifier);
    if (conversion === 'n') return '\n';
    let result = '%';
    if (conversion !== '%') {
      if (!flags.includes('<')) last = position ? Number(position) - 1 : next++;
      if (!(last in values)) throw illegalArgument(`The format has no argument for ${text}.`);
      result = convert(values[last], types[last], specifier, zone);
    }
    if (letter !== conversion) result = result.toUpperCase();
    return flags.includes('-') ? result.padEnd(specifier.width) : result.padStart(specifier.width);
  });
}
