import { checkedText } from '../../spark/api/arguments.js';
import type { LooseRow } from '../../spark/api/row-types.js';
import { SparkError, type SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import * as library from '../index.js';
import type { Params } from '../params/params.js';
import type { SavableClass, SavedSource } from './contents.js';
import { ownClasses, unknownClass } from './own-stages.js';
import { decodeParam, parseJson } from './param-json.js';
import { checkedFolder } from './save.js';

/** Before this release, Spark hashed terms in another way, and laid some models out differently. */
const LEAST_SPARK_RELEASE = 3;

const BUILT_IN = new Map(
  (Object.values(library) as Partial<SavableClass>[]).flatMap((found) =>
    found.sparkClass ? [[found.sparkClass, found as SavableClass] as const] : [],
  ),
);

function damaged(path: string, cause: unknown): SparkError {
  return new SparkError('ILLEGAL_ARGUMENT', `${path} does not hold a whole saved stage: ${(cause as Error).message}`, {
    cause,
  });
}

async function readMetadata(path: string, session: SparkSession): Promise<LooseRow> {
  const metadata = parseJson((await session.read.text(`${path}/metadata`).first())?.value ?? '');
  if (typeof metadata.class !== 'string' || typeof metadata.uid !== 'string')
    throw new Error('its metadata names no class or no uid.');
  if (Number.parseInt(metadata.sparkVersion) < LEAST_SPARK_RELEASE)
    throw illegalArgument(
      `${path} was saved by Spark ${metadata.sparkVersion}. Stages of Spark ${LEAST_SPARK_RELEASE} and later can be loaded.`,
    );
  return metadata;
}

function decoded(stage: Params, saved: LooseRow = {}): Record<string, unknown> {
  const names = Object.keys(saved).filter((name) => stage.hasParam(name) && stage.paramTable[name].type !== 'object');
  return Object.fromEntries(names.map((name) => [name, decodeParam(saved[name], stage.paramTable[name].type)]));
}

async function restore(path: string, session: SparkSession, expected?: SavableClass): Promise<Params> {
  const metadata = await readMetadata(path, session);
  const found = BUILT_IN.get(metadata.class) ?? ownClasses.get(metadata.class);
  if (!found) throw unknownClass(metadata.class);
  if (expected && found !== expected && !Object.prototype.isPrototypeOf.call(expected.prototype, found.prototype))
    throw illegalArgument(`${path} holds a ${found.name}, not a ${expected.name}. Use ${found.name}.load.`);
  const table = (folder: string): Promise<LooseRow[]> => session.read.parquet(`${path}/${folder}`).collect();
  const source: SavedSource = {
    metadata,
    table,
    row: async () => (await table('data'))[0],
    stage: <Loaded>(folder: string) => restore(`${path}/${checkedFolder(folder)}`, session) as Promise<Loaded>,
  };
  const stage = found.restore ? await found.restore(source) : new (found as unknown as new () => Params)();
  // A param that was set and that we lack could change the answers, so it is not passed over.
  for (const name of Object.keys(metadata.paramMap ?? {})) if (name !== 'stageUids') stage.getParam(name);
  return stage.inherit(metadata.uid, decoded(stage, metadata.paramMap), decoded(stage, metadata.defaultParamMap));
}

export async function loadStage(path: string, session: SparkSession, expected: SavableClass): Promise<Params> {
  const folder = checkedText(path, 'The path').replace(/(?<=.)\/+$/, '');
  try {
    return await restore(folder, session, expected);
  } catch (error) {
    throw error instanceof SparkError ? error : damaged(folder, error);
  }
}
