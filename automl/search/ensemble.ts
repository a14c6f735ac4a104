import { setImmediate } from 'node:timers/promises';
import { addScaled } from '../../ml/linalg/number-arrays.js';

const ROUNDS = 20;

export function blend(outputs: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const total = new Float64Array(outputs[0].length);
  outputs.forEach((one, index) => weights[index] > 0 && addScaled(total, weights[index], one));
  return total;
}

/**
 * Caruana's ensemble selection: starting from the first candidate, it adds again and again the one that most helps the
 * average. It gives the weights of the best average that it met, in which at most `mostMembers` are not 0.
 */
export async function selectEnsemble(
  outputs: readonly Float64Array[],
  lossOf: (outputs: Float64Array) => number,
  mostMembers: number,
  isLate: () => boolean,
): Promise<number[]> {
  const votes = outputs.map((_, index) => Number(index === 0));
  const [total, trial] = [outputs[0].slice(), outputs[0].slice()];
  let best = { loss: lossOf(total), weights: [...votes] };
  for (let size = 2; size <= ROUNDS && !isLate(); size++) {
    const isFull = votes.filter(Boolean).length >= mostMembers;
    const losses = outputs.map((candidate, index) => {
      if ((isFull && votes[index] === 0) || isLate()) return Infinity;
      for (let at = 0; at < trial.length; at++) trial[at] = (total[at] + candidate[at]) / size;
      return lossOf(trial);
    });
    const loss = Math.min(...losses);
    const chosen = losses.indexOf(loss);
    votes[chosen]++;
    addScaled(total, 1, outputs[chosen]);
    if (loss < best.loss) best = { loss, weights: votes.map((count) => count / size) };
    await setImmediate();
  }
  return best.weights;
}
