import { grouped } from '../wording.js';
import { type Trace, plotlyText } from './figure.js';

export interface Slice {
  readonly label: string;
  readonly size: number;
  /** Whether it stands for many small slices. */
  readonly isRest?: boolean;
}

export const MOST_SLICES = 30;
const SLICES_AFTER_FOLDING = 12;

/** Checks that the sizes make a pie. Of too many slices the largest stay, and the rest become one. */
export function foldSlices(slices: readonly Slice[], most?: number): readonly Slice[] {
  const wrong = slices.find(({ size }) => !Number.isFinite(size) || size < 0);
  if (wrong)
    throw new RangeError(
      `A pie's values must be numbers of 0 or more, but ${JSON.stringify(wrong.label)} has ${wrong.size}. A bar chart can show it.`,
    );
  if (slices.every(({ size }) => size === 0))
    throw new RangeError(
      `There is no pie to draw: ${slices.length === 0 ? 'the data has no rows' : 'every value is 0'}.`,
    );
  if (slices.length <= (most ?? MOST_SLICES)) return slices;
  const kept = slices.toSorted((one, other) => other.size - one.size);
  const rest = kept.splice((most ?? SLICES_AFTER_FOLDING) - 1);
  const size = rest.reduce((sum, slice) => sum + slice.size, 0);
  return [...kept, { label: `Other (${grouped(rest.length)})`, size, isRest: true }];
}

export function pieTrace(slices: readonly Slice[], colors: readonly string[]): Trace {
  return {
    type: 'pie',
    labels: slices.map(({ label }) => plotlyText(label === '' ? '(empty)' : label)),
    values: slices.map(({ size }) => size),
    marker: {
      colors: slices.map(({ isRest }, index) => (isRest ? '#c4c4c4' : colors[index])),
      line: { color: '#ffffff', width: 1 },
    },
    sort: false,
    direction: 'clockwise',
    rotation: 90,
    textposition: 'outside',
    texttemplate: '%{label} %{percent:.1%}',
    hovertemplate: '%{label}<br>%{value:,} (%{percent:.1%})<extra></extra>',
  };
}
