import { createRequire } from 'node:module';

interface JStat {
  gammaln(x: number): number;
  lowRegGamma(a: number, x: number): number;
  ibeta(x: number, a: number, b: number): number;
  normal: { cdf(x: number, mean: number, deviation: number): number };
}

let library: JStat | undefined;

function jStat(): JStat {
  return (library ??= createRequire(import.meta.url)('jstat') as JStat);
}

export function logGamma(x: number): number {
  return jStat().gammaln(x);
}

/** The derivative of `logGamma`, by its recurrence and then its asymptotic series. */
export function digamma(given: number): number {
  let x = given;
  let shift = 0;
  for (; x < 8; x++) shift -= 1 / x;
  const r = 1 / (x * x);
  return shift + Math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))));
}

/** The derivative of `digamma`. */
export function trigamma(given: number): number {
  let x = given;
  let shift = 0;
  for (; x < 8; x++) shift += 1 / (x * x);
  const r = 1 / (x * x);
  return shift + r / 2 + (1 + r * (1 / 6 - r * (1 / 30 - r * (1 / 42 - r / 30)))) / x;
}

export function normalCdf(x: number, mean: number, deviation: number): number {
  return jStat().normal.cdf(x, mean, deviation);
}

/** The chance that a chi-squared variable is above `statistic`. */
export function chiSquaredTail(statistic: number, degrees: number): number {
  return Math.max(0, 1 - jStat().lowRegGamma(degrees / 2, statistic / 2));
}

/** The chance that Student's t is further from 0 than `t`. */
export function twoSidedT(t: number, degrees: number): number {
  return Number.isNaN(t) ? NaN : jStat().ibeta(degrees / (degrees + t * t), degrees / 2, 0.5);
}
