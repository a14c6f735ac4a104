import { Random } from '../spark/plan/random.js';
import { absorbWord, finishHash } from '../spark/plan/values/murmur3.js';

/** The draws of one part of a job, such as one tree, which do not depend on when or where other parts run. */
export function randomFor(seed: number | bigint, ...part: number[]): Random {
  const whole = BigInt(seed);
  const words = [whole, whole >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
  return new Random(finishHash([...words, ...part].reduce(absorbWord, 0), 8));
}

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
}

/** For a small mean. */
export function poisson(random: Random, mean: number, chanceOfZero = Math.exp(-mean)): number {
  let count = 0;
  for (let chance = chanceOfZero, rest = random.next() - chance; rest > 0 && chance > 0; rest -= chance)
    chance *= mean / ++count;
  return count;
}

/** A gamma variable of mean 1, for a large shape, where the cube of a normal one is as good. */
export function gammaNearOne(random: Random, shape: number): number {
  return Math.max(0.01, 1 - 1 / (9 * shape) + normal(random) / Math.sqrt(9 * shape)) ** 3;
}
