import type { FileTable } from '../../storage/file-table.js';
import { fileUrl } from '../../storage/stores/store.js';
import { type Resolved, argsOf } from '../resolved/expression.js';
import { type Analyzed, inputsOf } from '../resolved/relation.js';

function joinedQueries(condition: Resolved): Analyzed[] {
  const own = condition.kind === 'subquery' && condition.form !== 'scalar' ? [condition.plan] : [];
  return [...own, ...argsOf(condition).flatMap(joinedQueries)];
}

/** As in Spark, a filter leaves no file out, and the files of a scalar subquery do not count. */
export async function inputFiles(top: Analyzed): Promise<string[]> {
  const [steps, tables] = [new Set([top]), new Set<FileTable>()];
  for (const step of steps) {
    if (step.kind === 'files') tables.add(step.table);
    for (const input of [...inputsOf(step), ...(step.kind === 'filter' ? joinedQueries(step.condition) : [])])
      steps.add(input);
  }
  const files = await Promise.all([...tables].map((table) => table.list()));
  return [...new Set(files.flat().map(({ file }) => fileUrl(file)))];
}
