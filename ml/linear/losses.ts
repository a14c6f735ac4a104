import { argmax } from '../linalg/number-arrays.js';
import { type SparseRows, rowProducts } from '../linalg/sparse-rows.js';
import type { Block } from '../parallel/shared-memory.js';
import type { LabeledRows } from '../training-data.js';

export type LinearLoss = 'logistic' | 'softmax' | 'hinge' | 'squared' | 'huber';

export interface LossInput extends Block, LabeledRows {
  readonly loss: LinearLoss;
  /** The margins that a row has: one, or one for each class. */
  readonly width: number;
  /** `width` numbers for each column, then `width` offsets, then for Huber's loss the scale. */
  readonly point: Float64Array;
  readonly epsilon: number;
}

function oneMargin({ rows, labels, weights, loss, point, epsilon, start, end }: LossInput, sums: Float64Array): void {
  const { starts, columns, values } = rows;
  const size = rows.features.length;
  const scale = loss === 'huber' ? point[size + 1] : 1;
  // A string that came from another thread is slow to compare.
  const isLogistic = loss === 'logistic';
  const isHinge = loss === 'hinge';
  const isSquared = loss === 'squared';
  let total = 0;
  for (let row = start; row < end; row++) {
    const first = starts[row];
    const last = starts[row + 1];
    const label = labels[row];
    const weight = weights ? weights[row] : 1;
    let margin = point[size];
    for (let entry = first; entry < last; entry++) margin += values[entry] * point[columns[entry]];
    let slope: number;
    if (isLogistic) {
      // The softplus and the sigmoid, with the exponential that they share for a positive margin.
      const decay = Math.exp(-Math.abs(margin));
      total += weight * (Math.max(label > 0 ? -margin : margin, 0) + Math.log1p(decay));
      slope = weight * (1 / (1 + (margin >= 0 ? decay : Math.exp(-margin))) - label);
    } else if (isHinge) {
      const shortfall = 1 - (2 * label - 1) * margin;
      if (shortfall <= 0) continue;
      total += weight * shortfall;
      slope = weight * (1 - 2 * label);
    } else if (isSquared) {
      slope = weight * (margin - label);
      total += 0.5 * slope * (margin - label);
    } else {
      const ratio = (margin - label) / scale;
      const clipped = Math.max(-epsilon, Math.min(epsilon, ratio));
      total += 0.5 * weight * scale * (1 + clipped * (2 * ratio - clipped));
      slope = weight * clipped;
      sums[size + 1] += 0.5 * weight * (1 - clipped * clipped);
    }
    sums[size] += slope;
    for (let entry = first; entry < last; entry++) sums[columns[entry]] += slope * values[entry];
  }
  sums[point.length] = total;
}

/** Fills in a row's margins. */
export function marginsOf(rows: SparseRows, row: number, point: Float64Array, margins: Float64Array): Float64Array {
  const width = rowProducts(rows, row, point, margins).length;
  for (let part = 0; part < width; part++) margins[part] += point[rows.features.length * width + part];
  return margins;
}

function marginPerClass({ rows, labels, weights, width, point, start, end }: LossInput, sums: Float64Array): void {
  const { starts, columns, values } = rows;
  const slopes = new Float64Array(width);
  for (let row = start; row < end; row++) {
    const weight = weights ? weights[row] : 1;
    const top = marginsOf(rows, row, point, slopes)[argmax(slopes)];
    const own = slopes[labels[row]] - top;
    let total = 0;
    for (let part = 0; part < width; part++) total += slopes[part] = Math.exp(slopes[part] - top);
    sums[point.length] += weight * (Math.log(total) - own);
    for (let part = 0; part < width; part++) {
      slopes[part] = weight * (slopes[part] / total - (part === labels[row] ? 1 : 0));
      sums[rows.features.length * width + part] += slopes[part];
    }
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const offset = columns[entry] * width;
      for (let part = 0; part < width; part++) sums[offset + part] += values[entry] * slopes[part];
    }
  }
}

/** The weighted sum of some rows' gradients, and after it that of their losses. */
export function linearLossBlock(input: LossInput): Float64Array {
  const sums = new Float64Array(input.point.length + 1);
  (input.loss === 'softmax' ? marginPerClass : oneMargin)(input, sums);
  return sums;
}
