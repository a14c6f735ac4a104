import type { Stream } from '../../plan/async-calls.js';
import { illegalArgument } from '../../plan/errors.js';
import type { Settings } from '../../plan/settings.js';
import { HEAD_BYTES, findContainer } from '../../storage/compression/containers.js';
import { findFiles, foldersBelowRoot } from '../../storage/listing.js';
import { type StoredFile, fileUrl } from '../../storage/stores/store.js';
import { readLines, readWholeText } from '../../storage/text/lines.js';
import type { TextFiles } from './plan.js';
import type { Partitions } from './partitions.js';
import { skippedTo } from './streams.js';

/** Hadoop lets a file's last split be this much longer than the others. */
const LAST_SPLIT_SLACK = 1.1;

/** Commas part several paths, except in a URL or inside a glob's braces. */
export function pathsIn(path: string): string[] {
  return /^https?:/i.test(path) ? [path] : path.split(/,(?![^{]*\})/);
}

async function splitCount(file: StoredFile, splitBytes: number): Promise<number> {
  const count = Math.ceil(file.size / splitBytes - LAST_SPLIT_SLACK) + 1;
  if (count <= 1) return 1;
  const isCompressed = findContainer(file.path, await file.read(0, Math.min(file.size, HEAD_BYTES)));
  return isCompressed ? 1 : count;
}

/** A line belongs to the split in which the line before it ends. A line's end counts as one byte. */
async function* inSplits(lines: AsyncIterable<string[]>, count: number, splitBytes: number): Stream<string> {
  let split = 0;
  let offset = 0;
  yield split;
  for await (const stretch of lines) {
    let start = 0;
    for (let index = 0; index < stretch.length && split < count - 1; index++) {
      while (split < count - 1 && offset > (split + 1) * splitBytes) {
        yield stretch.slice(start, index);
        yield ++split;
        start = index;
      }
      offset += Buffer.byteLength(stretch[index]) + 1;
    }
    yield stretch.slice(start);
  }
  while (split < count - 1) yield ++split;
}

async function* wholeFile(file: StoredFile, { notices }: TextFiles): Stream {
  yield 0;
  yield [[fileUrl(file), await readWholeText(file, { notices })]];
}

/** `findFiles` knows the actions of one RDD by their having the same array. */
const wholePaths = new WeakMap<TextFiles, string[]>();

/** The partitions of each file: one, or as many as Hadoop would make for `minPartitions`. */
export async function filePartitions(plan: TextFiles, settings: Settings): Promise<Partitions[]> {
  const { kind, path, notices, minPartitions = 1 } = plan;
  const paths = pathsIn(path);
  if (!wholePaths.has(plan)) wholePaths.set(plan, [path]);
  const found = await findFiles(wholePaths.get(plan)!, settings).catch((error: unknown) =>
    paths.length > 1 ? findFiles(paths, settings) : Promise.reject(error as Error),
  );
  const nested = found.find((entry) => foldersBelowRoot(entry).length > 0);
  if (nested)
    throw illegalArgument(
      `${nested.root} has folders in it, and ${kind} reads only files. Use a glob, such as ${nested.root}/*/*.`,
    );
  if (kind === 'wholeTextFiles') return found.map(({ file }) => ({ count: 1, read: () => wholeFile(file, plan) }));
  const totalBytes = found.reduce((bytes, { file }) => bytes + file.size, 0);
  const splitBytes = Math.max(1, Math.floor(totalBytes / minPartitions));
  return Promise.all(
    found.map(async ({ file }): Promise<Partitions> => {
      const count = await splitCount(file, splitBytes);
      return { count, read: (from) => skippedTo(inSplits(readLines(file, { notices }), count, splitBytes), from) };
    }),
  );
}
