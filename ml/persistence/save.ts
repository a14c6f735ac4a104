import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { checkedText } from '../../spark/api/arguments.js';
import type { DataFrame, SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { writeStaged } from '../../spark/storage/staged-write.js';
import type { Params } from '../params/params.js';
import { isBuiltIn } from './contents.js';
import { metadataText } from './metadata.js';

/** A uid is part of a folder's name, and may come from a file that someone else wrote. */
export function checkedFolder(folder: string): string {
  if (/^(stages\/)?\w[^/\\]*$/.test(folder)) return folder;
  throw illegalArgument(`${JSON.stringify(folder)} cannot be the folder of a stage.`);
}

/** Spark finds a stage's folder by its uid, so what Windows forbids in a name cannot be escaped. */
function checkForWindows(folder: string): void {
  if (/[<>:"|?*\p{Cc}]|[. ]$/u.test(folder))
    throw illegalArgument(`Windows cannot have the folder ${JSON.stringify(folder)}. Give that stage a plainer uid.`);
}

type TextWriter = (folder: string, text: string) => Promise<void>;

async function writeLocalText(folder: string, text: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'part-00000'), `${text}\n`);
  await writeFile(join(folder, '_SUCCESS'), '');
}

async function writeInto(folder: string, stage: Params, session: SparkSession, writeText: TextWriter): Promise<void> {
  const contents = stage.savedContents();
  await writeText(`${folder}/metadata`, metadataText(stage, contents));
  for (const [name, { rows, schema }] of Object.entries(contents.tables ?? {}))
    await session.createDataFrame(rows, schema).coalesce(1).write.parquet(`${folder}/${name}`);
  for (const [name, inner] of Object.entries(contents.stages ?? {})) {
    if (process.platform === 'win32' && !session.runtime.isCluster) checkForWindows(name);
    await writeInto(`${folder}/${checkedFolder(name)}`, inner, session, writeText);
  }
}

/** The path is the cluster's, so every file goes through Spark's writers. */
async function writeOnCluster(path: string, stage: Params, mode: string, session: SparkSession): Promise<void> {
  const lines = (...texts: string[]): DataFrame => session.createDataFrame(texts, 'string').coalesce(1);
  await lines().write.mode(mode).text(path);
  await writeInto(path, stage, session, (folder, text) => lines(text).write.text(folder));
}

export async function saveStage(stage: Params, path: string, overwrite: boolean, session: SparkSession): Promise<void> {
  const snapshot = isBuiltIn(stage) ? stage.copy() : stage;
  if (session.runtime.isCluster)
    return writeOnCluster(checkedText(path, 'The path'), snapshot, overwrite ? 'overwrite' : 'error', session);
  await writeStaged(
    checkedText(path, 'The path'),
    overwrite ? 'overwrite' : 'error',
    session.runtime.settings,
    (folder) => writeInto(folder, snapshot, session, writeLocalText),
  );
}
