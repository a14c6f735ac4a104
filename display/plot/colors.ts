const PALETTE = [
  '#4c78a8',
  '#f58518',
  '#54a24b',
  '#e45756',
  '#72b7b2',
  '#eeca3b',
  '#b279a2',
  '#ff9da6',
  '#9d755d',
  '#8c8c8c',
];
const GOLDEN_ANGLE = 137.508;

/** `count` colours: the given ones first, then others, so that none repeats. */
export function colorsFor(count: number, given: readonly string[] = []): string[] {
  const colors = [...given, ...PALETTE.filter((color) => !given.includes(color))].slice(0, count);
  while (colors.length < count) {
    const step = colors.length;
    colors.push(`hsl(${((step * GOLDEN_ANGLE) % 360).toFixed(1)}, 55%, ${45 + 10 * (step % 3)}%)`);
  }
  return colors;
}

/** From light to dark, with both ends visible on a white page and on a black one. */
export const SEQUENTIAL = ['#f2c230', '#5ec962', '#21918c', '#4767b5', '#8338a8'];
export const BLUES = ['#eef4fb', '#a9cbe8', '#4c8cc4', '#123f78'];
export const DIVERGING = ['#b2182b', '#ef8a62', '#f7f7f7', '#67a9cf', '#2166ac'];

export function colorScale(colors: readonly string[]): [number, string][] {
  const stops = colors.length === 1 ? [BLUES[0], ...colors] : colors;
  return stops.map((color, index) => [index / (stops.length - 1), color]);
}
