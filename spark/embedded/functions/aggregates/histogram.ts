/** The seed with which Spark breaks ties between equally close bins. */
const TIE_SEED = 31183n;

const MULTIPLIER = 0x5deece66dn;

/** The doubles of the JVM's linear congruential generator. */
function javaDoubles(seed: bigint): () => number {
  let state = seed ^ MULTIPLIER;
  const bits = (count: number): number =>
    Number((state = BigInt.asUintN(48, state * MULTIPLIER + 11n)) >> BigInt(48 - count));
  return () => (bits(26) * 2 ** 27 + bits(27)) / 2 ** 53;
}

interface Bin {
  centre: number;
  height: number;
}

/** Ben-Haim and Tom-Tov's streaming histogram: each value gets a bin, and when there is one too many the closest two merge. */
export function mergedBins(values: readonly number[], most: number): Bin[] {
  const draw = javaDoubles(TIE_SEED);
  const bins: Bin[] = [];
  for (const value of values) {
    const index = bins.findLastIndex(({ centre }) => centre < value) + 1;
    if (bins[index]?.centre === value) bins[index].height++;
    else bins.splice(index, 0, { centre: value, height: 1 });
    if (bins.length <= most) continue;
    const gap = (left: number): number => bins[left + 1].centre - bins[left].centre;
    let closest = 0;
    for (let left = 1, ties = 1; left < bins.length - 1; left++) {
      if (gap(left) < gap(closest)) [closest, ties] = [left, 1];
      else if (gap(left) === gap(closest) && draw() <= 1 / ++ties) closest = left;
    }
    const [first, second] = bins.splice(closest, 2);
    const height = first.height + second.height;
    bins.splice(closest, 0, {
      centre: first.centre * (first.height / height) + (second.centre / height) * second.height,
      height,
    });
  }
  return bins;
}
