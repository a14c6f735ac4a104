export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

export function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** Adds `scale` times `source` to `target`, and gives `target`. */
export function addScaled(target: Float64Array, scale: number, source: Float64Array): Float64Array {
  for (let index = 0; index < target.length; index++) target[index] += scale * source[index];
  return target;
}

/** Adds arrays in their order, into the first. */
export function addAll(parts: readonly Float64Array[]): Float64Array {
  return parts.reduce((total, part) => addScaled(total, 1, part));
}

export function concatenated(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(sum(parts.map(({ length }) => length)));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The position of the first greatest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** The positions of the `count` greatest values, the greatest first. */
export function topPositions(values: ArrayLike<number>, count: number): number[] {
  const best: number[] = [];
  for (let index = 0; index < values.length; index++) {
    if (best.length === count && !(values[index] > values[best[count - 1]])) continue;
    let place = best.length;
    while (place > 0 && values[best[place - 1]] < values[index]) place--;
    best.splice(place, 0, index);
    if (best.length > count) best.pop();
  }
  return best;
}

/** Divides by the total, in place, unless that is 0. */
export function normalize(values: Float64Array): Float64Array {
  const total = sum(values);
  if (total !== 0) for (let index = 0; index < values.length; index++) values[index] /= total;
  return values;
}

/** Turns scores into probabilities, in place. */
export function softmax(scores: Float64Array): Float64Array {
  const top = scores[argmax(scores)];
  for (let index = 0; index < scores.length; index++)
    scores[index] = scores[index] === top ? 1 : Math.exp(scores[index] - top);
  return normalize(scores);
}

export function sigmoid(margin: number): number {
  return 1 / (1 + Math.exp(-margin));
}

/** `log(1 + exp(x))`, with no overflow. */
export function softplus(x: number): number {
  return x > 0 ? x + Math.log1p(Math.exp(-x)) : Math.log1p(Math.exp(x));
}

/** The first position from `start` up to `end` whose value is at least `value`, in an array that ascends. */
export function lowerBound(sorted: ArrayLike<number>, value: number, start = 0, end = sorted.length): number {
  if (end <= start) return start;
  let low = start;
  for (let length = end - start; length > 1;) {
    const half = length >> 1;
    // Arithmetic is faster than a branch that cannot be predicted.
    low += half & -Number(sorted[low + half - 1] < value);
    length -= half;
  }
  return low + Number(sorted[low] < value);
}
