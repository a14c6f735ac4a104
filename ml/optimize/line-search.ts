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
export async function searchLine<Full extends Trial>(
  evaluate: (step: number) => Promise<Full>,
  origin: Trial,
  firstStep: number,
): Promise<Full | undefined> {
  const tooHigh = (trial: Trial): boolean =>
    trial.value > origin.value + SUFFICIENT_DECREASE * trial.step * origin.slope;
  const flatEnough = (trial: Trial): boolean => Math.abs(trial.slope) <= CURVATURE * Math.abs(origin.slope);

  const zoom = async (best: Trial, bound: Trial): Promise<Full | undefined> => {
    let [low, high] = [best, bound];
    for (let count = 0; count < MAX_TRIALS; count++) {
      const trial = await evaluate(interpolate(low, high));
      if (tooHigh(trial) || !(trial.value < low.value)) high = trial;
      else if (flatEnough(trial)) return trial;
      else [low, high] = [trial, trial.slope * (high.step - low.step) >= 0 ? low : high];
    }
    return undefined;
  };

  if (origin.slope > 0) return undefined;
  let previous = origin;
  for (let count = 0, step = firstStep; count < MAX_TRIALS; count++) {
    const trial = await evaluate(step);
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

const BACKTRACKING_GROWTH = 2.1;
const MAX_BACKTRACKS = 20;

/**
 * The search of Spark's OWL-QN. It judges its first trial by `firstValue`, the loss at the origin without the L1
 * penalty, and not by the value there. That is odd, but the path depends on it.
 */
export async function backtrack<Full extends Trial>(
  evaluate: (step: number) => Promise<Full>,
  origin: Trial,
  firstStep: number,
  firstValue: number,
  shrinkage: number,
): Promise<Full | undefined> {
  let trial = await evaluate(firstStep);
  for (let count = 1, value = firstValue; count < MAX_BACKTRACKS; count++, value = trial.value) {
    let factor = shrinkage;
    if (!(value > origin.value + SUFFICIENT_DECREASE * trial.step * origin.slope)) {
      if (trial.slope < CURVATURE * origin.slope) factor = BACKTRACKING_GROWTH;
      else if (!(trial.slope > -CURVATURE * origin.slope)) return trial;
    }
    const step = trial.step * factor;
    if (step < 1e-10 || step > 1e10) return undefined;
    trial = await evaluate(step);
  }
  return trial;
}
