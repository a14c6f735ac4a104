import { sharedDoubles } from '../../ml/parallel/shared-memory.js';
import type { TypedColumn } from '../data/columns.js';

export const PURPOSES = ['numeric', 'categorical', 'datetime', 'text'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** How one column becomes features. It is plain data, and is saved with the model. */
export type Step = { readonly column: string } & (
  | { readonly kind: 'dropped'; readonly reason: string }
  /** `fill` stands in for a missing value. It is null where there were some to learn from. */
  | { readonly kind: 'number'; readonly fill: number | null }
  | { readonly kind: 'time'; readonly fill: number | null }
  | { readonly kind: 'category'; readonly categories: readonly string[] }
  /** For each category, and last for an unseen one: its share of the rows, then its mean labels. */
  | { readonly kind: 'encoded'; readonly categories: readonly string[]; readonly codes: Float64Array }
  | { readonly kind: 'words'; readonly words: readonly string[] }
);

/** Features by row, in shared memory. NaN is a missing value. */
export interface Matrix {
  readonly rowCount: number;
  readonly width: number;
  readonly values: Float64Array;
  /** For each feature its number of categories, or 0. */
  readonly categoryCounts: readonly number[];
}

const DAY = 86_400_000;
const TIME_PARTS: readonly ((time: Date) => number)[] = [
  (time) => time.getTime() / DAY,
  (time) => time.getUTCMonth(),
  (time) => time.getUTCDate(),
  (time) => (time.getUTCDay() + 6) % 7,
  (time) => time.getUTCHours() + time.getUTCMinutes() / 60,
];

/** A script with no spaces has a word for each character. */
export const wordsOf = (text: string): string[] =>
  text.toLowerCase().match(/\p{Script=Han}|(?:(?!\p{Script=Han})[\p{L}\p{M}\p{N}])+/gu) ?? [];

export function widthOf(step: Step): number {
  switch (step.kind) {
    case 'dropped':
      return 0;
    case 'number':
    case 'category':
      return 1;
    case 'time':
      return TIME_PARTS.length;
    case 'encoded':
      return step.codes.length / (step.categories.length + 1);
    case 'words':
      return step.words.length + 1;
  }
}

const placesOf = (names: readonly string[]): Map<string, number> => new Map(names.map((name, place) => [name, place]));

/** Gives a function that writes a value's features at a place in `out`. */
function writerOf(step: Step, { texts }: TypedColumn, out: Float64Array): (value: number, at: number) => void {
  const width = widthOf(step);
  switch (step.kind) {
    case 'dropped':
      return () => undefined;
    case 'number':
      return (value, at) => (out[at] = Number.isNaN(value) ? (step.fill ?? NaN) : value);
    case 'time':
      return (value, at) => {
        const time = new Date(Number.isNaN(value) ? (step.fill ?? NaN) : value);
        TIME_PARTS.forEach((part, index) => (out[at + index] = part(time)));
      };
    case 'category':
    case 'encoded': {
      const known = placesOf(step.categories);
      const places = texts.map((text) => known.get(text));
      // Empty text is how the categories name a missing value.
      const placeOf = (value: number): number | undefined => (Number.isNaN(value) ? known.get('') : places[value]);
      if (step.kind === 'category') return (value, at) => (out[at] = placeOf(value) ?? NaN);
      return (value, at) => {
        const first = (placeOf(value) ?? known.size) * width;
        for (let index = 0; index < width; index++) out[at + index] = step.codes[first + index];
      };
    }
    case 'words': {
      const known = placesOf(step.words);
      return (value, at) => {
        const words = wordsOf(texts[value] ?? '');
        out[at] = Math.log1p(words.length);
        for (const word of words) if (known.has(word)) out[at + 1 + known.get(word)!] = 1;
      };
    }
  }
}

/** `columns` need not have those that the steps drop. */
export function featurize(steps: readonly Step[], columns: readonly TypedColumn[], rowCount: number): Matrix {
  const categoryCounts = steps.flatMap((step) =>
    new Array<number>(widthOf(step)).fill(step.kind === 'category' ? step.categories.length : 0),
  );
  const width = categoryCounts.length;
  const values = sharedDoubles(rowCount * width);
  const byName = new Map(columns.map((column) => [column.name, column]));
  let offset = 0;
  for (const step of steps.filter(({ kind }) => kind !== 'dropped')) {
    const column = byName.get(step.column)!;
    const write = writerOf(step, column, values);
    for (let row = 0; row < rowCount; row++) write(column.values[row], row * width + offset);
    offset += widthOf(step);
  }
  return { rowCount, width, values, categoryCounts };
}

/** The values of one feature, in the first rows. */
export function featureValues({ values, width, rowCount }: Matrix, feature: number, count = rowCount): Float64Array {
  const column = new Float64Array(count);
  for (let row = 0; row < count; row++) column[row] = values[row * width + feature];
  return column;
}

function treatmentOf(step: Step): string {
  switch (step.kind) {
    case 'dropped':
      return `dropped: ${step.reason}`;
    case 'number':
      return `a number; a missing one ${step.fill === null ? 'is learned from' : 'becomes the median'}`;
    case 'time':
      return 'a time: the moment, month, day, weekday and hour';
    case 'category':
      return `${step.categories.length} categories`;
    case 'encoded':
      return `${step.categories.length} categories, each as its frequency and mean label`;
    case 'words':
      return `text: its length and ${step.words.length} words`;
  }
}

/** What is done with one column. */
export interface ColumnTreatment {
  /** The column's name. */
  readonly column: string;
  /** In words, such as `3 categories`. */
  readonly treatment: string;
}

export function describeSteps(steps: readonly Step[]): ColumnTreatment[] {
  return steps.map((step) => ({ column: step.column, treatment: treatmentOf(step) }));
}
