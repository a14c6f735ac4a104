/** A value that stands for `span` values, and whose rank may be up to `slack` higher than they add up to. */
interface Sample {
  readonly value: number;
  span: number;
  readonly slack: number;
}

/** Spark's sketch takes in this many values at a time. */
const BUFFER_SIZE = 50_000;

function merged(samples: readonly Sample[], sorted: Float64Array, countBefore: number, error: number): Sample[] {
  const all: Sample[] = [];
  let next = 0;
  sorted.forEach((value, index) => {
    while (next < samples.length && samples[next].value <= value) all.push(samples[next++]);
    const isExtreme = all.length === 0 || (next === samples.length && index === sorted.length - 1);
    all.push({ value, span: 1, slack: isExtreme ? 0 : Math.floor(2 * error * (countBefore + index + 1)) });
  });
  return all.concat(samples.slice(next));
}

function thinned(samples: readonly Sample[], limit: number): Sample[] {
  const kept = [samples.at(-1)!];
  for (let index = samples.length - 2; index >= 0; index--) {
    const above = kept.at(-1)!;
    if (index > 0 && samples[index].span + above.span + above.slack < limit) above.span += samples[index].span;
    else kept.push(samples[index]);
  }
  return kept.reverse();
}

/** The Greenwald-Khanna quantiles that Spark gives for one partition. `probabilities` ascend, and there are values. */
export function approximateQuantiles(values: Float64Array, probabilities: readonly number[], error: number): number[] {
  let samples: Sample[] = [];
  if (error === 0) {
    const sorted = values.slice().sort();
    return probabilities.map((probability) => sorted[Math.max(0, Math.ceil(probability * sorted.length) - 1)]);
  }
  for (let start = 0; start < values.length; start += BUFFER_SIZE) {
    const part = values.slice(start, start + BUFFER_SIZE).sort();
    samples = thinned(merged(samples, part, start, error), 2 * error * (start + part.length));
  }
  const allowed = Math.floor(samples.reduce((most, { span, slack }) => Math.max(most, span + slack), 0) / 2);
  let index = 0;
  let leastRank = samples[0].span;
  return probabilities.map((probability) => {
    if (probability <= error) return samples[0].value;
    if (probability >= 1 - error) return samples.at(-1)!.value;
    const rank = Math.ceil(probability * values.length);
    while (
      index < samples.length - 1 &&
      !(leastRank + samples[index].slack - allowed <= rank && rank <= leastRank + allowed)
    )
      leastRank += samples[++index].span;
    return samples[index].value;
  });
}
