import { sum } from '../../ml/linalg/number-arrays.js';
import { type TypedColumn, quantile, sortedValues } from '../data/columns.js';
import { type Matrix, type Purpose, type Step, featurize, widthOf, wordsOf } from './steps.js';

/** A tree keeps a set of categories in the bits of one word. */
const MOST_CATEGORIES = 32;
const MOST_WORDS = 500;
/** The words of a column may take this many cells of the matrix. */
const WORD_CELLS = 20_000_000;
const MOST_ENCODED_CLASSES = 10;
/** A category's mean label is drawn towards the overall mean, as if by this many more rows. */
const PRIOR_ROWS = 10;
const ENCODING_FOLDS = 5;

const ID_NAME = /(^|[^a-zA-Z])(id|ID|Id|key|uuid|index)$|[a-z](Id|ID)$|^_c0$|^Unnamed: 0$/;

/** The label as numbers to average: itself, or whether a row is in each of the commonest classes. */
function labelSignals(labels: Float64Array, classCount: number): Float64Array[] {
  if (classCount <= 2) return [labels];
  return Array.from({ length: classCount }, (_, place) => labels.map((label) => Number(label === place)))
    .map((signal) => ({ signal, count: sum(signal) }))
    .sort((a, b) => b.count - a.count)
    .slice(0, MOST_ENCODED_CLASSES)
    .map(({ signal }) => signal);
}

/** The rows' categories, numbered as they come. A missing value is the category of empty text. */
function categoriesOf({ values, texts }: TypedColumn): { categories: string[]; places: Int32Array } {
  const found = new Map<number, number>();
  const places = Int32Array.from(values, (value) => found.get(value) ?? found.set(value, found.size).size - 1);
  return { categories: [...found.keys()].map((value) => texts[value] ?? ''), places };
}

/** The codes of an `encoded` step. Rows of the fold `skipped` lend no label. */
function encode(places: Int32Array, count: number, signals: Float64Array[], skipped = -1): Float64Array {
  const width = 1 + signals.length;
  const codes = new Float64Array((count + 1) * width);
  const sizes = new Float64Array(count + 1);
  const totals = new Float64Array(signals.length);
  places.forEach((place, row) => {
    if (row % ENCODING_FOLDS === skipped) return;
    sizes[place]++;
    signals.forEach((signal, index) => {
      codes[place * width + 1 + index] += signal[row];
      totals[index] += signal[row];
    });
  });
  const rowCount = sum(sizes);
  sizes.forEach((size, place) => {
    codes[place * width] = size / rowCount;
    totals.forEach((total, index) => {
      const at = place * width + 1 + index;
      codes[at] = (codes[at] + (PRIOR_ROWS * total) / rowCount) / (size + PRIOR_ROWS);
    });
  });
  return codes;
}

/** The words whose rows differ most in their labels from the rest. */
function tellingWords({ values, texts }: TypedColumn, signals: Float64Array[]): string[] {
  const means = signals.map((signal) => sum(signal) / signal.length);
  const tallies = new Map<string, number[]>();
  values.forEach((value, row) => {
    for (const word of new Set(wordsOf(texts[value] ?? ''))) {
      const tally = tallies.get(word) ?? tallies.set(word, [0, ...means.map(() => 0)]).get(word)!;
      tally[0]++;
      signals.forEach((signal, index) => (tally[index + 1] += signal[row] - means[index]));
    }
  });
  return [...tallies]
    .filter(([, [count]]) => count >= 2 && count < values.length)
    .map(([word, [count, ...gaps]]) => ({
      word,
      score: sum(gaps.map((gap) => gap * gap)) / ((count + PRIOR_ROWS) * (1 - count / values.length)),
    }))
    .sort((a, b) => b.score - a.score)
    .slice(0, Math.min(MOST_WORDS, Math.ceil(WORD_CELLS / values.length)))
    .map(({ word }) => word);
}

function textStep(source: TypedColumn, signals: Float64Array[], purpose: Purpose | undefined): Step {
  const column = source.name;
  const { categories, places } = categoriesOf(source);
  const present = source.values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  const isMostlyDistinct = present >= 8 && categories.length > 0.95 * present;
  const sample = categories.slice(0, 500);
  const isProse = sum(sample.map((text) => text.trim().split(/\s+|(?=\p{Script=Han})/u).length)) >= 2.5 * sample.length;
  if (purpose === 'text' || (!purpose && isProse && (isMostlyDistinct || categories.length > MOST_CATEGORIES)))
    return { column, kind: 'words', words: tellingWords(source, signals) };
  if (!purpose && isMostlyDistinct) return { column, kind: 'dropped', reason: 'an id, different in nearly every row' };
  if (categories.length <= MOST_CATEGORIES) return { column, kind: 'category', categories };
  return { column, kind: 'encoded', categories, codes: encode(places, categories.length, signals) };
}

function stepOf(source: TypedColumn, signals: Float64Array[], purpose: Purpose | undefined): Step {
  const { name: column, type, values } = source;
  const sorted = sortedValues(values);
  const isFull = sorted.length === values.length;
  if (sorted.length === 0) return { column, kind: 'dropped', reason: 'it has no values' };
  if (isFull && sorted[0] === sorted.at(-1)) return { column, kind: 'dropped', reason: 'it is constant' };
  if (type === 'text') return textStep(source, signals, purpose);
  const fill = isFull ? quantile(sorted, 0.5) : null;
  if (type === 'time') return { column, kind: 'time', fill };
  const isId = ID_NAME.test(column) && sorted.every((value, at) => Number.isInteger(value) && value !== sorted[at - 1]);
  if (isId && !purpose) return { column, kind: 'dropped', reason: 'an id, different in every row' };
  return { column, kind: 'number', fill };
}

/**
 * Learns the steps from training rows, which are in random order, and applies them. In the matrix no row is encoded
 * with its own label, which a model would learn to read.
 */
export function fitFeatures(
  columns: readonly TypedColumn[],
  purposes: ReadonlyMap<string, Purpose>,
  labels: Float64Array,
  classCount: number,
): { steps: Step[]; matrix: Matrix } {
  const signals = labelSignals(labels, classCount);
  const steps = columns.map((column) => stepOf(column, signals, purposes.get(column.name)));
  const matrix = featurize(steps, columns, labels.length);
  let offset = 0;
  steps.forEach((step, index) => {
    const width = widthOf(step);
    if (step.kind === 'encoded') {
      const { places } = categoriesOf(columns[index]);
      for (let fold = 0; fold < ENCODING_FOLDS; fold++) {
        const codes = encode(places, step.categories.length, signals, fold);
        for (let row = fold; row < places.length; row += ENCODING_FOLDS)
          matrix.values.set(
            codes.subarray(places[row] * width, (places[row] + 1) * width),
            row * matrix.width + offset,
          );
      }
    }
    offset += width;
  });
  return { steps, matrix };
}
