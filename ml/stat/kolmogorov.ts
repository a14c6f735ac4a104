/** Up to this many values the distribution is computed exactly, as in Spark. */
const MOST_EXACT = 140;

/** Durbin's matrix formula, as Marsaglia, Tsang and Wang (2003) state it, applied to one vector. */
function exactCdf(distance: number, count: number): number {
  const k = Math.ceil(count * distance);
  const [size, h] = [2 * k - 1, k - count * distance];
  const factorials = [1];
  for (let index = 1; index <= size; index++) factorials.push(index * factorials[index - 1]);
  const entry = (row: number, column: number): number => {
    const steps = row - column + 1;
    const [isFirst, isLast] = [column === 0, row === size - 1];
    const corner = isFirst && isLast ? Math.max(0, 2 * h - 1) ** size : 0;
    return steps < 0 ? 0 : (1 - (Number(isFirst) + Number(isLast)) * h ** steps + corner) / factorials[steps];
  };
  const matrix = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => entry(row, column)),
  );
  let vector: number[] = matrix.map((_, row) => Number(row === k - 1));
  for (let step = 1; step <= count; step++) {
    const last = vector;
    vector = matrix.map(
      (row) => (row.reduce((total, value, column) => total + value * last[column], 0) * step) / count,
    );
  }
  return vector[k - 1];
}

/** The series of Pelz and Good (1976). */
function asymptoticCdf(distance: number, count: number): number {
  const z = distance * Math.sqrt(count);
  const w = z * z;
  /** Sums over the squares `s` of π times `first`, `first + 1` and so on. */
  const series = (first: number, factor: (s: number) => number): number => {
    let total = 0;
    for (let m = first, s; (s = (Math.PI * m) ** 2) / (2 * w) < 700; m++) total += factor(s) * Math.exp(-s / (2 * w));
    return total;
  };
  const terms = [
    (2 * series(0.5, () => 1)) / z,
    series(0.5, (s) => s - w) / (3 * w ** 2),
    series(0.5, (s) => 6 * w ** 3 + 2 * w ** 2 + (2 * w ** 2 - 5 * w) * s + (1 - 2 * w) * s ** 2) / (36 * z ** 7) -
      series(1, (s) => s) / (18 * z ** 3),
    series(
      0.5,
      (s) =>
        (5 - 30 * w) * s ** 3 +
        (212 * w ** 2 - 60 * w) * s ** 2 +
        (135 * w ** 2 - 96 * w ** 3) * s -
        30 * w ** 3 -
        90 * w ** 4,
    ) /
      (3240 * w ** 5) +
      series(1, (s) => 3 * s * w - s ** 2) / (108 * w ** 3),
  ];
  return Math.sqrt(Math.PI / 2) * terms.reduce((total, term, order) => total + term / count ** (order / 2), 0);
}

/** The chance that the Kolmogorov-Smirnov statistic of `count` values is at least `distance`. */
export function kolmogorovTail(distance: number, count: number): number {
  if (distance <= 0.5 / count) return 1;
  if (distance >= 1 - 1 / count) return 2 * Math.max(0, 1 - distance) ** count;
  return Math.min(1, Math.max(0, 1 - (count <= MOST_EXACT ? exactCdf : asymptoticCdf)(distance, count)));
}
