import { FileOptions } from '../../plan/files.js';
import type { Batch } from '../../plan/values/value.js';
import { writeStaged } from '../../storage/staged-write.js';
import { writeTextFiles } from '../../storage/text/write.js';
import type { Runtime } from '../runtime.js';
import { lineOf } from './lines.js';
import { type Partition, type RddPlan, partitionsOf } from './plan.js';

const LINES_PER_BATCH = 4096;

async function* batchesOf(partition: Partition): AsyncGenerator<Batch> {
  let lines: string[] = [];
  for await (const elements of partition()) {
    for (const element of elements) {
      if (lines.push(lineOf(element)) < LINES_PER_BATCH) continue;
      yield { length: lines.length, columns: [lines] };
      lines = [];
    }
  }
  yield { length: lines.length, columns: [lines] };
}

export async function saveAsTextFile(
  plan: RddPlan,
  path: string,
  compresses: boolean,
  runtime: Runtime,
): Promise<void> {
  runtime.checkRunning();
  await runtime.settle();
  await writeStaged(path, 'error', runtime.settings, async (folder) => {
    for (const [index, partition] of (await partitionsOf(plan, runtime)).entries()) {
      const layout = {
        lines: { extension: '', line: ([text]: readonly unknown[]) => text as string },
        dataCount: 1,
        isPartitioned: false,
        folderOf: () => '',
        fileName: () => `part-${String(index).padStart(5, '0')}`,
      };
      await writeTextFiles(
        batchesOf(partition),
        layout,
        folder,
        new FileOptions().with({ compression: compresses ? 'gzip' : 'none' }),
      );
    }
  });
}
