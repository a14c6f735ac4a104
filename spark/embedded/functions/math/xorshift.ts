import { absorbWord, finishHash } from '../../../plan/values/murmur3.js';

const SCALA_ARRAY_SEED = 0x3c074a61;
const CHECKPOINT_ROWS = 1024;

/** The generator behind Spark's `rand`, with its 64 bits in two halves. */
export class XorShift {
  #high = 0;
  #low = 0;
  #spareGaussian: number | undefined;

  static seeded(seed: bigint): XorShift {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(seed);
    const hash = (start: number): number =>
      finishHash(absorbWord(absorbWord(start, bytes.readInt32LE(0)), bytes.readInt32LE(4)), 8);
    const generator = new XorShift();
    generator.#low = hash(SCALA_ARRAY_SEED);
    generator.#high = hash(generator.#low);
    return generator;
  }

  copy(): XorShift {
    const copy = new XorShift();
    [copy.#high, copy.#low, copy.#spareGaussian] = [this.#high, this.#low, this.#spareGaussian];
    return copy;
  }

  nextInt(): number {
    this.#high ^= (this.#high << 21) | (this.#low >>> 11);
    this.#low ^= this.#low << 21;
    this.#low ^= this.#high >>> 3;
    this.#high ^= (this.#high << 4) | (this.#low >>> 28);
    this.#low ^= this.#low << 4;
    return this.#low;
  }

  nextDouble(): number {
    return ((this.nextInt() & (2 ** 26 - 1)) * 2 ** 27 + (this.nextInt() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** Marsaglia's polar method, which yields two values at a time. */
  nextGaussian(): number {
    const spare = this.#spareGaussian;
    this.#spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const x = 2 * this.nextDouble() - 1;
      const y = 2 * this.nextDouble() - 1;
      const radius = x * x + y * y;
      if (radius >= 1 || radius === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.#spareGaussian = y * factor;
      return x * factor;
    }
  }
}

/** The value that `draw` gives at each row, from 1. Threads ask for rows out of order, so states are kept on the way. */
export function drawsByRow<Drawn>(seed: bigint, draw: (generator: XorShift) => Drawn): (row: number) => Drawn {
  const checkpoints = [XorShift.seeded(seed)];
  let generator = checkpoints[0].copy();
  let position = 0;
  return (row) => {
    const wanted = row - 1;
    if (wanted === position && (position + 1) % CHECKPOINT_ROWS !== 0) {
      position++;
      return draw(generator);
    }
    const nearest = Math.min(Math.floor(wanted / CHECKPOINT_ROWS), checkpoints.length - 1);
    if (wanted < position || nearest * CHECKPOINT_ROWS > position) {
      generator = checkpoints[nearest].copy();
      position = nearest * CHECKPOINT_ROWS;
    }
    for (;;) {
      const drawn = draw(generator);
      if (++position === checkpoints.length * CHECKPOINT_ROWS) checkpoints.push(generator.copy());
      if (position > wanted) return drawn;
    }
  };
}
