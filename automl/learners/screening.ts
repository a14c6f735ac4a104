import { topPositions } from '../../ml/linalg/number-arrays.js';
import { fitBoosting } from './boosting.js';
import { type Lesson, binMatrix } from './lesson.js';
import { DEFAULT_BOOSTING } from './recipe.js';

const PILOT_TREES = 30;
const PILOT_ROWS = 10_000;

/**
 * Narrows a lesson to the features that a few quick trees gain most from. On wide data that takes away most of the
 * noise, and most of the cost. It reads only the training rows.
 */
export async function screenFeatures(lesson: Lesson, count: number): Promise<Lesson> {
  const { classCount, rowCount, deadline } = lesson;
  const halfTime = (Date.now() + deadline) / 2;
  const { importances } = await fitBoosting(
    { ...lesson, rowCount: Math.min(rowCount, PILOT_ROWS), validation: undefined, deadline: halfTime },
    {
      ...DEFAULT_BOOSTING,
      loss: classCount ? 'logistic' : 'squared',
      rounds: Math.ceil(PILOT_TREES / (classCount > 2 ? classCount : 1)),
      leaves: Math.max(8, Math.round(count / 4)),
      minLeafRows: Math.min(10, Math.ceil(rowCount / 20)),
      l2: 1,
    },
  );
  const kept = topPositions(importances, Math.min(count, importances.length)).sort((a, b) => a - b);
  return { ...lesson, bins: binMatrix(lesson.matrix, kept) };
}
