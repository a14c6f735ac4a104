import type { DataFrame } from '../../spark/index.js';
import { rowVector } from '../linalg/sparse-rows.js';
import { type ModelClass, checkedFrame } from '../stage.js';
import { type LabeledRows, checkNumberColumns, readTrainingData } from '../training-data.js';
import { type SummaryMembers, withSummary } from '../training-summary.js';
import type { ClassificationModel } from './classifier.js';
import { ClassificationSummary } from './summary.js';

/** What a classifier with a summary has. */
export interface ClassificationSummaryMembers extends SummaryMembers<ClassificationSummary> {
  /** How well the model does on other rows. */
  evaluate(frame: DataFrame): Promise<ClassificationSummary>;
}

/** The summary of rows whose raw scores `rawOf` gives. */
export function summarize(
  model: ClassificationModel,
  frame: DataFrame,
  { labels, weights }: LabeledRows,
  rawOf: (row: number) => Float64Array,
  objectiveHistory?: readonly number[],
): ClassificationSummary {
  const { probability, decide } = model.scorer();
  const predictions = new Float64Array(labels.length);
  const scores = model.numClasses <= 2 ? new Float64Array(labels.length) : undefined;
  for (let row = 0; row < labels.length; row++) {
    const raw = rawOf(row);
    predictions[row] = decide(raw);
    if (scores) scores[row] = (probability ? probability(raw) : raw)[1] ?? 0;
  }
  return new ClassificationSummary(model.transform(frame), { labels, predictions, weights }, scores, objectiveHistory);
}

/** A classifier's base class, with `summary`, `hasSummary` and `evaluate`. */
export function withClassificationSummary<Base extends ClassificationModel>(
  base: ModelClass<Base>,
): ModelClass<ClassificationSummaryMembers & Base> {
  abstract class SummarizedClassifier extends withSummary<ClassificationModel, ClassificationSummary>(base) {
    async evaluate(frame: DataFrame): Promise<ClassificationSummary> {
      const model = this.copy();
      await model.transform(checkedFrame(frame, 'evaluate')).schema();
      checkNumberColumns(model, await frame.schema(), 'labelCol', 'weightCol');
      const data = await readTrainingData(model, frame);
      const { raw } = model.scorer();
      return summarize(model, frame, data, (row) => raw(model.checked(rowVector(data.rows, row))));
    }
  }
  return SummarizedClassifier as unknown as ModelClass<ClassificationSummaryMembers & Base>;
}
