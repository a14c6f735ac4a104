import { trimAll } from './numbers.js';

/** The number `unscaled / 10 ** scale`. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** Beyond this many digits either way a value is zero or too large for every decimal type. */
const MAX_SHIFT = 2000;

const POWERS_OF_TEN = Array.from({ length: 128 }, (_, exponent) => 10n ** BigInt(exponent));

export function powerOfTen(exponent: number): bigint {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Divides, rounding a half away from zero. */
export function divideHalfUp(dividend: bigint, divisor: bigint): bigint {
  const size = (2n * absolute(dividend) + absolute(divisor)) / (2n * absolute(divisor));
  return dividend < 0n !== divisor < 0n ? -size : size;
}

/** The unscaled value at another scale, rounding a half away from zero. */
export function rescale({ unscaled, scale }: Decimal, to: number): bigint {
  const factor = powerOfTen(Math.min(Math.abs(to - scale), MAX_SHIFT));
  return to >= scale ? unscaled * factor : divideHalfUp(unscaled, factor);
}

export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return absolute(unscaled) < powerOfTen(precision);
}

export function digitCount(unscaled: bigint): number {
  return absolute(unscaled).toString().length;
}

export function parseDecimal(text: string): Decimal | null {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(trimAll(text));
  if (!match) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = absolute(unscaled)
    .toString()
    .padStart(scale + 1, '0');
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return unscaled < 0n ? `-${text}` : text;
}

/** The nearest double. */
export function decimalToNumber(unscaled: bigint, scale: number): number {
  return Number(`${unscaled}e${-scale}`);
}

/** As Java's BigDecimal prints itself: plainly, unless the value is less than a millionth. */
export function formatScientific(unscaled: bigint, scale: number): string {
  const exponent = digitCount(unscaled) - 1 - scale;
  if (exponent >= -6) return formatDecimal(unscaled, scale);
  return `${String(unscaled).replace(/^(-?\d)(?=\d)/, '$1.')}E${exponent}`;
}
