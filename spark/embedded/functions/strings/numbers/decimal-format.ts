import { illegalArgument } from '../../../../plan/errors.js';
import { type Decimal, absolute, digitCount, formatDecimal, parseDecimal } from '../../../../plan/values/decimals.js';
import { roundDigits } from '../../math/rounding.js';
import { grouped } from './printf.js';

const AFFIX = String.raw`(?:'[^']*'|[^#0,.;'])*`;
const PATTERN = new RegExp(
  String.raw`^(?<prefix>${AFFIX})(?<whole>[#,]*[0,]*)(?<point>\.(?<fraction>0*#*))?(?:E(?<power>0+))?(?<suffix>${AFFIX})` +
    String.raw`(?:;(?:(?<minus>${AFFIX})[#0,.E]+(?<minusSuffix>${AFFIX}))?)?$`,
);
/** Java prints no more digits after the point than this. */
export const MAX_PLACES = 340;

function affix(text: string): string {
  return text.replace(/'([^']*)'|¤/g, (_, quoted?: string) => (quoted === undefined ? '$' : quoted || "'"));
}

/** A double's printed digits, with one more that tells on which side of them its exact value lies. */
function digitsOf(size: number): Decimal {
  const printed = parseDecimal(String(size))!;
  if (size >= 1e15 || size < 1e-30) return printed;
  const exact = parseDecimal(size.toFixed(100))!;
  const side = Math.sign(Number(exact.unscaled - printed.unscaled * 10n ** BigInt(100 - printed.scale)));
  return { unscaled: printed.unscaled * 10n ** 20n + BigInt(side), scale: printed.scale + 20 };
}

/** Compiles a pattern of java.text.DecimalFormat, such as `#,##0.00`. A half goes to the even digit. */
export function compileDecimalFormat(pattern: string): (value: number | Decimal) => string {
  const parts = PATTERN.exec(pattern)?.groups as Partial<Record<string, string>> | undefined;
  if (!parts) throw illegalArgument(`'${pattern}' is not a number pattern, such as #,##0.00.`);
  const {
    prefix = '',
    whole = '',
    point,
    fraction = '',
    power,
    suffix = '',
    minus = `-${prefix}`,
    minusSuffix = suffix,
  } = parts;
  const zeros = (text: string): number => text.replace(/[^0]/g, '').length;
  // With no zero anywhere, Java reads the # beside the point as one.
  const impliesZero = point !== undefined && zeros(whole + fraction) === 0;
  const leastWhole = impliesZero && whole ? 1 : zeros(whole);
  const leastFraction = impliesZero && !whole ? 1 : zeros(fraction);
  const groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, '');
  const shift = unquoted.includes('%') ? 2 : unquoted.includes('‰') ? 3 : 0;
  const places = Math.min(fraction.length, MAX_PLACES);

  const plain = (size: Decimal, kept = places): string => {
    const [before, after = ''] = formatDecimal(roundDigits(size, kept, 'bround'), kept).split('.');
    const tail = after.replace(/0+$/, '').padEnd(leastFraction, '0');
    const head = before.replace(/^0/, '').padStart(leastWhole || +(tail === ''), '0');
    return (groupSize && !power ? grouped(head, groupSize) : head) + (tail || point === '.' ? `.${tail}` : '');
  };
  const scientific = (size: Decimal): string => {
    const isEngineering = whole.length > 1 && whole.length > leastWhole;
    const count = whole.length + places;
    const scale = size.scale + count - digitCount(size.unscaled);
    const unscaled = roundDigits(size, scale, 'bround');
    const leading = unscaled === 0n ? 0 : digitCount(unscaled) - 1 - scale;
    const exponent = isEngineering
      ? Math.floor(leading / whole.length) * whole.length
      : unscaled === 0n
        ? 0
        : leading + 1 - leastWhole;
    const digits = String(Math.abs(exponent)).padStart(power!.length, '0');
    return `${plain({ unscaled, scale: scale + exponent }, count)}E${exponent < 0 ? '-' : ''}${digits}`;
  };
  const body = power ? scientific : plain;

  return (value) => {
    if (Number.isNaN(value)) return 'NaN';
    const isDouble = typeof value === 'number';
    const size = isDouble
      ? Math.abs(value) * 10 ** shift
      : { unscaled: absolute(value.unscaled), scale: value.scale - shift };
    const text = size === Infinity ? '∞' : body(typeof size === 'number' ? digitsOf(size) : size);
    const isNegative = isDouble ? value < 0 || Object.is(value, -0) : value.unscaled < 0n;
    return isNegative ? affix(minus) + text + affix(minusSuffix) : affix(prefix) + text + affix(suffix);
  };
}
