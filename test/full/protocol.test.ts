import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import { expect, it } from 'vitest';
import { PROTOCOL, SERVICE } from '../../spark/connect/wire/protocol.js';
import { folderWith } from '../support/files.js';
import { PYTHON } from '../support/outside-parts.js';
import { sparkHome } from '../support/spark-server.js';

function sparksSchema() {
  const folder = folderWith();
  const extract =
    'import sys, zipfile; jar = zipfile.ZipFile(sys.argv[1]); jar.extractall(sys.argv[2], [n for n in jar.namelist() if n.endswith(".proto")])';
  execFileSync(PYTHON, ['-c', extract, join(sparkHome(), 'jars/spark-connect_2.13-4.3.0.jar'), folder]);
  const root = Object.assign(new protobuf.Root(), { resolvePath: (_, target) => join(folder, target) });
  return root
    .loadSync(['spark/connect/base.proto', 'google/rpc/status.proto', 'google/rpc/error_details.proto'])
    .resolveAll();
}

function shapeOf({ id, repeated, map, type, resolvedType }) {
  return { id, repeated, map, type: resolvedType instanceof protobuf.Enum ? 'int32' : resolvedType ? 'message' : type };
}

it("has each field of our protocol in Spark's schema, with its name, number and type", () => {
  const [theirs, compared, reached] = [sparksSchema(), new Set(), new Set()];
  PROTOCOL.resolveAll();
  const compare = (ours, sparks) => {
    if (compared.has(ours.name + sparks.fullName)) return;
    compared.add(ours.name + sparks.fullName);
    reached.add(ours.name);
    for (const field of ours.fieldsArray) {
      const twin = sparks.fieldsArray.find(({ name }) => protobuf.util.camelCase(name) === field.name);
      expect(twin && shapeOf(twin), `${sparks.fullName}.${field.name}`).toEqual(shapeOf(field));
      if (field.resolvedType) compare(field.resolvedType, twin.resolvedType);
    }
  };
  for (const ours of SERVICE.methodsArray) {
    const sparks = theirs.lookupService('spark.connect.SparkConnectService').methods[ours.name];
    expect([ours.requestStream, ours.responseStream]).toEqual([sparks.requestStream, sparks.responseStream]);
    compare(ours.resolvedRequestType, sparks.resolvedRequestType);
    compare(ours.resolvedResponseType, sparks.resolvedResponseType);
  }
  for (const name of ['Status', 'ErrorInfo'])
    compare(PROTOCOL.lookupType(name), theirs.lookupType(`google.rpc.${name}`));
  expect(PROTOCOL.nestedArray.map(({ name }) => name).filter((name) => !reached.has(name))).toEqual([SERVICE.name]);
});
