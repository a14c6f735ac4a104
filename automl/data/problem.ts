import { counted } from '../../display/wording.js';
import { sharedDoubles, sharedInts } from '../../ml/parallel/shared-memory.js';
import { randomFor } from '../../ml/random.js';
import type { Settings } from '../config.js';
import type { Purpose } from '../features/steps.js';
import { type ColumnType, type TypedColumn, inferType, typedColumn } from './columns.js';
import { readSample } from './read.js';
import { type Table, columnName, isMissing } from './table.js';

export type ClassLabel = string | number | boolean;

export interface Fold {
  /** In random order, so that the first rows are a sample. */
  readonly training: Int32Array;
  readonly validation: Int32Array;
}

/** What a search learns from. Rows of `validationData` follow the training rows. */
export interface Problem {
  readonly label: string;
  readonly columns: readonly TypedColumn[];
  readonly purposes: ReadonlyMap<string, Purpose>;
  /** Numbers, or places in `classes`. */
  readonly labels: Float64Array;
  /** Empty for a regression. */
  readonly classes: readonly ClassLabel[];
  readonly folds: readonly Fold[];
  /** All the training rows, in random order. */
  readonly training: Int32Array;
}

const LEAST_ROWS = 10;
const MOST_CLASSES = 200;
const PURPOSE_TYPES: Record<Purpose, ColumnType> = {
  numeric: 'number',
  categorical: 'text',
  datetime: 'time',
  text: 'text',
};

function classLabels(name: string, given: readonly unknown[]): Pick<Problem, 'labels' | 'classes'> {
  const plain = given.map((value) => {
    if (isMissing(value)) return undefined;
    if (typeof value === 'object') throw new TypeError(`The label "${name}" must hold text, numbers or booleans.`);
    return typeof value === 'bigint' ? String(value) : (value as ClassLabel);
  });
  const classes = [...new Set(plain)].filter((value) => value !== undefined).sort((a, b) => (a < b ? -1 : 1));
  if (new Set(classes.map((value) => typeof value)).size > 1)
    throw new TypeError(`The label "${name}" mixes types, such as text and numbers. Cast it to one type.`);
  if (classes.length > MOST_CLASSES)
    throw new RangeError(
      `The label "${name}" has ${classes.length} different values, and a classification takes ${MOST_CLASSES}. Is the task a regression?`,
    );
  const places = new Map(classes.map((value, place) => [value, place]));
  return { classes, labels: sharedDoubles(plain.map((value) => places.get(value!) ?? NaN)) };
}

/** Deals the rows out in turn, a class at a time, so that every fold has its share of each. */
function foldsOf(rows: Int32Array, strata: Float64Array | undefined, settings: Settings): Fold[] {
  const { nCrossValidations, validationSize } = settings;
  const share = validationSize ?? (nCrossValidations === undefined && rows.length > 20_000 ? 0.2 : undefined);
  const count = share ? 1 : (nCrossValidations ?? (rows.length > 2000 ? 3 : 5));
  if (count > rows.length) throw new RangeError(`${count} folds need more than ${counted(rows.length, 'row')}.`);
  const turns = new Map<number, number>();
  (strata ? [...rows].sort((a, b) => strata[a] - strata[b]) : rows).forEach((row, turn) => turns.set(row, turn));
  return Array.from({ length: count }, (_, fold) => {
    const isHeld = (row: number): boolean => {
      const turn = turns.get(row)!;
      return share ? Math.floor((turn + 1) * share) > Math.floor(turn * share) : turn % count === fold;
    };
    return { training: sharedInts(rows.filter((row) => !isHeld(row))), validation: sharedInts(rows.filter(isHeld)) };
  });
}

function featureColumns(table: Table, label: string, { featurization }: Settings): [string[], Map<string, Purpose>] {
  const { dropColumns = [], columnPurposes = {} } = typeof featurization === 'object' ? featurization : {};
  const all = [...table.columns.keys()];
  const named = (name: string): string[] => {
    const parts = all.filter((other) => other.startsWith(`${name}[`) || other.startsWith(`${name}.`));
    return parts.length > 0 && !table.columns.has(name) ? parts : [columnName(table, name, 'The training data')];
  };
  const dropped = new Set([label, ...dropColumns.flatMap(named)]);
  const names = all.filter((name) => !dropped.has(name));
  if (names.length === 0) throw new Error(`The training data has no column to predict "${label}" from.`);
  const purposes = Object.entries(columnPurposes).flatMap(([name, purpose]) =>
    named(name).map((part) => [part, purpose] as const),
  );
  return [names, new Map(purposes)];
}

/** Reads and checks the data, and cuts the folds. `notes` gets what the user should know. */
export async function readProblem(settings: Settings, notes: string[]): Promise<Problem> {
  const { trainingData, validationData, maxRows, seed } = settings;
  const table = await readSample(trainingData, maxRows, seed, notes);
  if (table.rowCount === 0) throw new Error('The training data has no rows.');
  const held = validationData && (await readSample(validationData, maxRows, seed, notes));
  if (held?.rowCount === 0) throw new Error('The validation data has no rows.');
  const valuesOf = (name: string): readonly unknown[] =>
    table.columns.get(name)!.concat(held?.columns.get(columnName(held, name, 'The validation data')) ?? []);

  const label = columnName(table, settings.labelColumnName, 'The training data');
  const { labels, classes } =
    settings.task === 'classification'
      ? classLabels(label, valuesOf(label))
      : { labels: typedColumn(label, 'number', valuesOf(label)).values, classes: [] };
  const labelled = Int32Array.from(labels.keys()).filter((row) => !Number.isNaN(labels[row]));
  if (labelled.length < labels.length)
    notes.push(`Left out for having no label: ${counted(labels.length - labelled.length, 'row')}.`);
  const training = sharedInts(labelled.filter((row) => row < table.rowCount));
  if (training.length < LEAST_ROWS)
    throw new RangeError(`AutoML needs ${LEAST_ROWS} rows with a label, and the data has ${training.length}.`);
  if (training.every((row) => labels[row] === labels[training[0]]))
    throw new RangeError(`The label "${label}" has one value in every row, so there is nothing to learn.`);
  for (let place = training.length - 1, random = randomFor(seed); place > 0; place--) {
    const other = random.between(0, place);
    [training[place], training[other]] = [training[other], training[place]];
  }
  const folds = held
    ? [{ training, validation: sharedInts(labelled.filter((row) => row >= table.rowCount)) }]
    : foldsOf(training, classes.length > 0 ? labels : undefined, settings);
  if (folds.some((fold) => fold.validation.length === 0 || fold.training.length < 2))
    throw new RangeError('The split leaves too few labelled rows to train or to validate on.');

  const [names, purposes] = featureColumns(table, label, settings);
  const columns = names.map((name) => {
    if (settings.featurization === 'off') purposes.set(name, 'numeric');
    const purpose = purposes.get(name);
    const type = purpose ? PURPOSE_TYPES[purpose] : inferType(name, table.columns.get(name)!);
    return typedColumn(name, type, valuesOf(name));
  });
  return { label, columns, purposes, labels, classes, folds, training };
}
