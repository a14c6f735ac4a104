/** The objective and its slope, a `step` along the search direction. */
export interface Trial {
  readonly step: number;
  readonly value: number;
  readonly slope: number;
}

// An optimizer that stops early gives Spark's model only if it takes Spark's steps, so these are Spark's numbers.
const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;
const GROWTH = 1.5;
const MAX_TRIALS = 10;
const MARGIN = 0.1;

/** The minimum of the cubic through two trials, held away from both. */
function interpolate(one: Trial, other: Trial): number {
  const [left, right] = one.step > other.step ? [other, one] : [one, other];
  const width = right.step - left.step;
  const d1 = left.slope + right.slope - (3 * (right.value - left.value)) / width;
  const d2 = Math.sqrt(d1 * d1 - left.slope * right.slope);
  const step = right.step - (width * (right.slope + d2 - d1)) / (right.slope - left.slope + 2 * d2);
  return Math.min(Math.max(step, left.step + MARGIN * width), right.step - MARGIN * width);
}

/** A trial that meets the strong Wolfe conditions, or undefined when none is found. */
export function searchLine<Full extends Trial>(
  evaluate: (step: number) => Full,
  origin: Trial,
  firstStep: number,
): Full | undefined {
  const tooHigh = (trial: Trial): boolean =>
    trial.value > origin.value + SUFFICIENT_DECREASE * trial.step * origin.slope;
  const flatEnough = (trial: Trial): boolean => Math.abs(trial.slope) <= CURVATURE * Math.abs(origin.slope);

  const zoom = (best: Trial, bound: Trial): Full | undefined => {
    let [low, high] = [best, bound];
    for (let count = 0; count < MAX_TRIALS; count++) {
      const trial = evaluate(interpolate(low, high));
      if (tooHigh(trial) || !(trial.value < low.value)) high = trial;
      else if (flatEnough(trial)) return trial;
      else [low, high] = [trial, trial.slope * (high.step - low.step) >= 0 ? low : high];
    }
    return undefined;
  };

  if (origin.slope > 0) return undefined;
  let previous = origin;
  for (let count = 0, step = firstStep; count < MAX_TRIALS; count++) {
    const trial = evaluate(step);
    if (!Number.isFinite(trial.value)) {
      step /= 2;
      continue;
    }
    if (tooHigh(trial) || (count > 0 && trial.value >= previous.value)) return zoom(previous, trial);
    if (flatEnough(trial)) return trial;
    if (trial.slope >= 0) return zoom(trial, previous);
    previous = trial;
    step *= GROWTH;
  }
  return undefined;
}
