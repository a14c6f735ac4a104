import { Random } from '../../spark/plan/random.js';
import type { Work } from '../parallel/work.js';
import { addScaled, dot, norm } from './number-arrays.js';
import type { Eigenpair } from './products.js';

const TOLERANCE = 1e-10;

/** Takes off a vector's parts along the basis. Once leaves too much behind when those parts were most of it. */
function orthogonalize(vector: Float64Array, basis: readonly Float64Array[]): number {
  for (let pass = 0; pass < 2; pass++) for (const other of basis) addScaled(vector, -dot(vector, other), other);
  return norm(vector);
}

/** The greatest eigenpairs of a symmetric matrix that is known only by its products, by the Lanczos method. */
export async function lanczos(
  multiply: (vector: Float64Array) => Promise<Float64Array>,
  size: number,
  count: number,
  work: Work,
): Promise<Eigenpair[]> {
  const random = new Random(1);
  const randomVector = (): Float64Array => Float64Array.from({ length: size }, () => random.next() - 0.5);
  const basis: Float64Array[] = [];
  const diagonal: number[] = [];
  const couplings: number[] = [];
  let next = randomVector();
  let nextCheck = 2 * count + 10;
  for (let scale = 0; ;) {
    const length = norm(next);
    const current = next.map((value) => value / length);
    const steps = basis.push(current);
    next = await multiply(current);
    diagonal.push(dot(next, current));
    scale = Math.max(scale, norm(next));
    const coupling = orthogonalize(next, basis);
    // The basis spans all that the start reaches. A new start finds the other copies of a repeated eigenvalue.
    const isExhausted = coupling <= TOLERANCE * scale;
    if (isExhausted) orthogonalize((next = randomVector()), basis);
    couplings.push(isExhausted ? 0 : coupling);
    if (steps < Math.min(nextCheck, size)) continue;
    nextCheck = Math.ceil(1.25 * steps);
    const matrix = new Float64Array(steps * steps);
    for (let index = 0; index < steps; index++) {
      matrix[index * (steps + 1)] = diagonal[index];
      if (index > 0) matrix[index * (steps + 1) - 1] = matrix[index * (steps + 1) - steps] = couplings[index - 1];
    }
    const pairs = await work.run('symmetricEigenpairs', { matrix, size: steps, count }, 10 * steps ** 3);
    const settled = pairs.filter(({ vector }) => Math.abs(coupling * vector[steps - 1]) <= TOLERANCE * scale).length;
    work.report(settled / count);
    if (settled < count && steps < size) continue;
    return pairs.map(({ value, vector }) => ({
      value,
      vector: basis.reduce((total, part, index) => addScaled(total, vector[index], part), new Float64Array(size)),
    }));
  }
}
