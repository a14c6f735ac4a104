interface Point {
  readonly x: number;
  readonly y: number;
}

/** The end of each step of a path. Curves count as straight, which is near enough to place a contour's label. */
function corners(path: Element): Point[] {
  return [...(path.getAttribute('d') ?? '').matchAll(/(-?[\d.]+),(-?[\d.]+)\s*(?=[A-Z]|$)/g)].map(([, x, y]) => ({
    x: Number(x),
    y: Number(y),
  }));
}

const stepLengths = (points: readonly Point[]): number[] =>
  points.slice(1).map(({ x, y }, index) => Math.hypot(x - points[index].x, y - points[index].y));

/** What violins and contours ask of a path, and jsdom lacks. */
export const PATH_METHODS = {
  getTotalLength(this: Element): number {
    return stepLengths(corners(this)).reduce((sum, length) => sum + length, 0);
  },
  getPointAtLength(this: Element, distance: number): Point {
    const points = corners(this);
    let left = distance;
    for (const [index, length] of stepLengths(points).entries()) {
      const [from, to] = [points[index], points[index + 1]];
      if (left < length)
        return { x: from.x + ((to.x - from.x) * left) / length, y: from.y + ((to.y - from.y) * left) / length };
      left -= length;
    }
    return points.at(-1) ?? { x: 0, y: 0 };
  },
};
