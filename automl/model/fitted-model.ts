import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { inspect } from 'node:util';
import { output } from '../../display/output.js';
import { stopSignal } from '../../display/stop-signal.js';
import { stopped } from '../../spark/plan/errors.js';
import type { Task } from '../config.js';
import type { ClassLabel } from '../data/problem.js';
import { type TabularData, readAll } from '../data/read.js';
import type { Table } from '../data/table.js';
import { type ColumnTreatment, describeSteps } from '../features/steps.js';
import { decide } from '../metrics/scores.js';
import { writeWhole } from '../store/files.js';
import { conform } from './conform.js';
import { type Importance, type ModelData, type ModelInput, modelOutputs } from './model-data.js';
import { MODEL_FILE, decodeModel, encodeModel } from './model-file.js';

/** A number, or a class in the type that the label column had. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the label column's type is not known here
export type Prediction<T extends Task> = [T] extends ['regression'] ? number : any;

/** Between blocks of this many rows, other events get their turn. */
const BLOCK_ROWS = 4096;

/** A trained model with its featurization. It takes rows like those that it was trained on. */
export class FittedModel<T extends Task = Task> {
  /** Whether the label is a number or a class. */
  readonly task: T;
  /** The column that it predicts. */
  readonly labelColumnName: string;
  /** The columns that it needs. */
  readonly inputs: readonly ModelInput[];
  /** In the order of `predictProba`. Empty for a regression. */
  readonly classes: readonly ClassLabel[];
  /** Each column's share in what the model learned, the greatest first. */
  readonly featureImportances: readonly Importance[];
  readonly #data: ModelData;

  /** @internal */
  constructor(data: ModelData) {
    this.#data = data;
    this.task = (data.classes.length > 0 ? 'classification' : 'regression') as T;
    this.labelColumnName = data.label;
    this.inputs = structuredClone(data.inputs);
    this.classes = [...data.classes];
    this.featureImportances = structuredClone(data.importances);
  }

  /** @internal */
  static async load(path: string): Promise<FittedModel> {
    const found = await stat(path).catch(() => undefined);
    if (!found) throw new Error(`There is no model at ${path}.`);
    const file = found.isDirectory() ? join(path, MODEL_FILE) : path;
    return new FittedModel(await decodeModel(await readFile(file), file));
  }

  async #outputs(table: Table, warn = (text: string): void => output().notice(text)): Promise<Float64Array> {
    const width = Math.max(1, this.#data.classes.length);
    const outputs = new Float64Array(table.rowCount * width);
    if (table.rowCount === 0) return outputs;
    const [columns, signal] = [conform(this.#data, table, warn), stopSignal()];
    for (let start = 0; start < table.rowCount; start += BLOCK_ROWS) {
      if (start > 0) await setImmediate();
      if (signal.aborted) throw stopped();
      const end = Math.min(table.rowCount, start + BLOCK_ROWS);
      const block = columns.map((column) => ({ ...column, values: column.values.subarray(start, end) }));
      outputs.set(modelOutputs(this.#data, block, end - start), start * width);
    }
    return outputs;
  }

  /** @internal */
  async predictTable(table: Table, warn?: (text: string) => void): Promise<ClassLabel[]> {
    const outputs = await this.#outputs(table, warn);
    const { classes, classWeights } = this.#data;
    return classes.length > 0 ? Array.from(decide(outputs, classWeights), (place) => classes[place]) : [...outputs];
  }

  /** A prediction for each row, in order. Columns are found by name, and others, such as the label, are ignored. */
  async predict(data: TabularData): Promise<Prediction<T>[]> {
    return (await this.predictTable(await readAll(data))) as Prediction<T>[];
  }

  /** For each row, the probability of each of `classes`. */
  async predictProba(data: TabularData): Promise<number[][]> {
    const width = this.#data.classes.length;
    if (width === 0)
      throw new TypeError('predictProba is for a classification. This model is a regression: use predict.');
    const outputs = await this.#outputs(await readAll(data));
    return Array.from({ length: outputs.length / width }, (_, row) => [
      ...outputs.subarray(row * width, (row + 1) * width),
    ]);
  }

  /** What is done with each column of the training data. */
  getFeaturizationSummary(): ColumnTreatment[] {
    return describeSteps(this.#data.parts[0].steps);
  }

  /** Writes the model to one file, which `Model.loadFile` reads. */
  async save(path: string): Promise<void> {
    await writeWhole(path, await encodeModel(this.#data));
  }

  /** @internal */
  [inspect.custom](): string {
    return `FittedModel: a ${this.task} of "${this.labelColumnName}" from ${this.inputs.length} columns`;
  }
}
