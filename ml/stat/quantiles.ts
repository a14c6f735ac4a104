/** A value that stands for `span` values, and whose rank may be up to `slack` higher than they add up to. */
interface Sample {
  readonly value: number;
  span: number;
  readonly slack: number;
}

/** Spark's sketch takes in this many values at a time. */
const BUFFER_SIZE = 50_000;

/**
 * Merges sorted values into the samples from the top down, and as it goes folds each into the one above it where the
 * error allows. So most values never become a sample. The least is always kept.
 */
function merged(samples: readonly Sample[], sorted: Float64Array, countBefore: number, error: number): Sample[] {
  const limit = 2 * error * (countBefore + sorted.length);
  const kept: Sample[] = [];
  let above: Sample | undefined;
  for (let index = sorted.length - 1, old = samples.length - 1; index >= 0 || old >= 0;) {
    const sample = index >= 0 && (old < 0 || samples[old].value <= sorted[index]) ? undefined : samples[old--];
    const place = sample ? -1 : index--;
    const span = sample ? sample.span : 1;
    const isLeast = index < 0 && old < 0;
    if (above && !isLeast && span + above.span + above.slack < limit) {
      above.span += span;
      continue;
    }
    const slack = !above || isLeast ? 0 : Math.floor(2 * error * (countBefore + place + 1));
    kept.push((above = sample ?? { value: sorted[place], span, slack }));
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
    samples = merged(samples, part, start, error);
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
