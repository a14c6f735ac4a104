import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import { PROTOCOL, SERVICE } from '../../spark/connect/wire/protocol.js';
import { folderWith } from './files.js';
import { PYTHON } from './outside-parts.js';
import { connectJar } from './spark-server.js';

function sparksSchema(home) {
  const folder = folderWith();
  const extract =
    'import sys, zipfile; jar = zipfile.ZipFile(sys.argv[1]); jar.extractall(sys.argv[2], [n for n in jar.namelist() if n.endswith(".proto")])';
  execFileSync(PYTHON, ['-c', extract, join(home, 'jars', connectJar(home)), folder]);
  const root = Object.assign(new protobuf.Root(), { resolvePath: (_, target) => join(folder, target) });
  return root
    .loadSync(['spark/connect/base.proto', 'google/rpc/status.proto', 'google/rpc/error_details.proto'])
    .resolveAll();
}

function shapeOf({ id, repeated, map, type, resolvedType }) {
  const kind = resolvedType instanceof protobuf.Enum ? 'int32' : 'message';
  return String([id, repeated, map, resolvedType ? kind : type]);
}

/** Where our protocol differs from the schema in a Spark's jar, and those of our messages that no call reaches. */
export function protocolDifferences(home) {
  const [theirs, compared, reached] = [sparksSchema(home), new Set(), new Set([SERVICE.name])];
  const [lacking, differing] = [[], []];
  PROTOCOL.resolveAll();
  const compare = (ours, sparks) => {
    if (compared.has(ours.name + sparks.fullName)) return;
    compared.add(ours.name + sparks.fullName);
    reached.add(ours.name);
    for (const field of ours.fieldsArray) {
      const twin = sparks.fieldsArray.find(({ name }) => protobuf.util.camelCase(name) === field.name);
      const name = `${sparks.name}.${field.name}`;
      if (!twin) (sparks.fieldsById[field.id] ? differing : lacking).push(name);
      else if (shapeOf(twin) !== shapeOf(field)) differing.push(name);
      else if (field.resolvedType) compare(field.resolvedType, twin.resolvedType);
    }
  };
  for (const ours of SERVICE.methodsArray) {
    const sparks = theirs.lookupService('spark.connect.SparkConnectService').methods[ours.name];
    if (ours.requestStream !== sparks.requestStream || ours.responseStream !== sparks.responseStream)
      differing.push(ours.name);
    compare(ours.resolvedRequestType, sparks.resolvedRequestType);
    compare(ours.resolvedResponseType, sparks.resolvedResponseType);
  }
  for (const name of ['Status', 'ErrorInfo', 'RetryInfo'])
    compare(PROTOCOL.lookupType(name), theirs.lookupType(`google.rpc.${name}`));
  const unreached = PROTOCOL.nestedArray.map(({ name }) => name).filter((name) => !reached.has(name));
  return { lacking: lacking.sort(), differing, unreached };
}
