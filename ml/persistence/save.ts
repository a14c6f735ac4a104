import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { checkedText } from '../../spark/api/arguments.js';
import type { SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { writeStaged } from '../../spark/storage/staged-write.js';
import type { Params } from '../params/params.js';
import { metadataText } from './metadata.js';

/** A uid is part of a folder's name, and may come from a file that someone else wrote. */
export function checkedFolder(folder: string): string {
  if (/^(stages\/)?\w[^/\\]*$/.test(folder)) return folder;
  throw illegalArgument(`${JSON.stringify(folder)} cannot be the folder of a stage.`);
}

async function writeInto(folder: string, stage: Params, session: SparkSession): Promise<void> {
  const contents = stage.savedContents();
  await mkdir(join(folder, 'metadata'), { recursive: true });
  await writeFile(join(folder, 'metadata', 'part-00000'), `${metadataText(stage, contents)}\n`);
  await writeFile(join(folder, 'metadata', '_SUCCESS'), '');
  for (const [name, { rows, schema }] of Object.entries(contents.tables ?? {}))
    await session.createDataFrame(rows, schema).write.parquet(join(folder, name));
  for (const [name, inner] of Object.entries(contents.stages ?? {}))
    await writeInto(join(folder, checkedFolder(name)), inner, session);
}

export async function saveStage(stage: Params, path: string, overwrite: boolean, session: SparkSession): Promise<void> {
  const snapshot = Object.hasOwn(stage.constructor, 'sparkClass') ? stage.copy() : stage;
  await writeStaged(
    checkedText(path, 'The path'),
    overwrite ? 'overwrite' : 'error',
    session.runtime.settings,
    (folder) => writeInto(folder, snapshot, session),
  );
}
