import { output } from '../../display/output.js';
import type { Engine } from '../plan/engine.js';
import { SparkError, notOnCluster } from '../plan/errors.js';
import type { FileOptions } from '../plan/files.js';
import type { Read } from '../plan/relation.js';
import { typeToJson } from '../plan/schema-json.js';
import { withoutSecrets } from '../plan/secrets.js';
import { type Settings, UPLOAD_LIMIT, parseByteSize } from '../plan/settings.js';
import { compressionObstacle } from '../storage/compression/containers.js';
import { mapConcurrently } from '../storage/concurrency.js';
import { isMissingFromSpark, isOwnFormat, isSelfDescribing } from '../storage/formats/registry.js';
import { findFiles } from '../storage/listing.js';
import { isLocalPath } from '../storage/locations.js';
import { ownOption, sparkOptionsFor } from '../storage/spark-options.js';
import type { StoredFile } from '../storage/stores/store.js';
import { needsClient } from './client-formats.js';
import { clusterPath, isShare } from './paths.js';
import { uploadRows } from './uploads.js';
import type { Channel } from './wire/channel.js';
import type { Message } from './wire/protocol.js';

export interface FileServices {
  readonly settings: Settings;
  readonly channel: Channel;
  /** Reads what only the client can see. */
  readonly local: Engine;
  /** Fails as the server does when it analyzes a relation. */
  check(relation: Message): Promise<unknown>;
}

interface EncodedRead {
  readonly relation: Message;
  readonly isUploaded: boolean;
}

export function optionsMessage(options: FileOptions): Record<string, string> {
  const own = ownOption(options);
  if (own) throw notOnCluster(`the option ${own}`, 'Spark has no such option.');
  return Object.fromEntries(options.entries().filter(([name]) => name !== 'path'));
}

function readMessage({ format, paths, options, schema }: Read, settings: Settings): Message {
  const dataSource = {
    format,
    paths: paths.map((path) => clusterPath(path, settings)),
    options: optionsMessage(options),
    schema: schema && JSON.stringify(typeToJson(schema)),
  };
  return { read: { dataSource } };
}

function isMissing(error: unknown): boolean {
  return error instanceof SparkError && error.condition === 'PATH_NOT_FOUND';
}

async function upload(
  read: Read,
  files: readonly StoredFile[],
  reason: string,
  { settings, channel, local }: FileServices,
): Promise<Message> {
  const [bytes, limit] = [files.reduce((sum, { size }) => sum + size, 0), settings.get(UPLOAD_LIMIT)!];
  const [what, size] = [
    read.paths.map((path) => (isLocalPath(path, settings) ? path : withoutSecrets(path))).join(', '),
    `${(bytes / 2 ** 20).toFixed(1)} MB`,
  ];
  if (bytes > parseByteSize(limit)!)
    throw new SparkError(
      'UNSUPPORTED_FEATURE',
      `${what} cannot be read by the cluster, as ${reason}. At ${size} it is too large to upload: ${UPLOAD_LIMIT} is ${limit}.`,
    );
  const { schema, batches } = await local.execute(read);
  output().notice(`Uploading ${what} (${size}) to the cluster, as ${reason}.`);
  return uploadRows(schema, batches, channel);
}

/** The cluster reads a path that it has. What only the client can see, or read rightly, is uploaded. */
export async function encodeRead(read: Read, services: FileServices): Promise<EncodedRead> {
  const { settings } = services;
  const uploaded = async (files: readonly StoredFile[], reason: string): Promise<EncodedRead> => ({
    relation: await upload(read, files, reason, services),
    isUploaded: true,
  });
  const onCluster = (request: Read): EncodedRead => ({ relation: readMessage(request, settings), isUploaded: false });
  const clientFiles = async (): Promise<StoredFile[]> =>
    (await findFiles(read.paths, settings)).map(({ file }) => file);
  if (await needsClient(read, services.check)) return uploaded(await clientFiles(), 'Spark has no such source');
  if (!isOwnFormat(read.format) || isMissingFromSpark(read.format)) return onCluster(read);
  if (read.paths.some((path) => /^https?:/i.test(path)))
    return uploaded(await clientFiles(), 'Spark does not read from the web');
  if (read.paths.some((path) => isShare(path, settings)))
    return uploaded(await clientFiles(), 'only this machine has it');
  const paths = read.paths.map((path) => clusterPath(path, settings));
  if (!paths.every((path) => isLocalPath(path, settings))) return onCluster(read);
  try {
    await services.check({ read: { dataSource: { format: 'text', paths } } });
  } catch (error) {
    if (!isMissing(error)) throw error;
    return uploaded(
      await clientFiles().catch((own: unknown) => Promise.reject((isMissing(own) ? error : own) as Error)),
      'only this machine has it',
    );
  }
  const files = isSelfDescribing(read.format)
    ? []
    : await findFiles(paths, settings).then(
        (found) => found.map(({ file }) => file),
        () => [],
      );
  const first = files.find(({ size }) => size > 0);
  if (!first) return onCluster(read);
  const misread = (await mapConcurrently(files, compressionObstacle)).find((found) => found !== undefined);
  if (misread) return uploaded(files, `Spark cannot read ${misread}`);
  const [{ detected, obstacle }, own] = [await sparkOptionsFor(first, read), ownOption(read.options)];
  if (own ?? obstacle) return uploaded(files, own ? `Spark has no option ${own}` : `Spark cannot read ${obstacle}`);
  if (Object.keys(detected).length > 0)
    output().notice(`${read.paths[0]} is read with the detected options ${JSON.stringify(detected)}.`);
  return onCluster({ ...read, options: read.options.with(detected) });
}
