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
