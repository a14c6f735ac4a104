import { promisify } from 'node:util';
import { Metadata, Server, ServerCredentials } from '@grpc/grpc-js';
import { SERVICE, deserialize, serialize } from '../../spark/connect/wire/protocol.js';

/** A gRPC failure. `infos` are the details of its status, by their type. */
export function failure(code, details, infos = {}) {
  const metadata = new Metadata();
  const packed = Object.entries(infos).map(([type, info]) => ({
    typeUrl: `type.googleapis.com/google.rpc.${type}`,
    value: serialize(type, info),
  }));
  metadata.set('grpc-status-details-bin', serialize('Status', { details: packed }));
  return { code, details, metadata };
}

export const greeting = (version) => ({ sparkVersion: { version }, serverSideSessionId: 'first' });

/**
 * A server on loopback, for answers that a real Spark cannot be made to give. `script` lists each method's answers in
 * turn, and the last repeats. An answer is a message, a `failure`, or for a stream an array of them.
 */
export async function startScriptedServer(script) {
  const [server, calls] = [new Server(), []];
  for (const { name, requestType, responseType, requestStream, responseStream } of SERVICE.methodsArray) {
    if (requestStream) continue;
    const answers = [...(script[name] ?? [{}])];
    const handle = (call, respond) => {
      calls.push({ method: name, request: call.request, headers: call.metadata.getMap() });
      const answer = answers.length > 1 ? answers.shift() : answers[0];
      if (!responseStream) return 'code' in answer ? respond(answer) : respond(null, answer);
      for (const part of [answer].flat()) {
        if ('code' in part) return call.emit('error', part);
        call.write(part);
      }
      call.end();
    };
    server.register(
      `/spark.connect.SparkConnectService/${name}`,
      handle,
      (message) => serialize(responseType, message),
      (bytes) => deserialize(requestType, bytes),
      responseStream ? 'serverStream' : 'unary',
    );
  }
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', ServerCredentials.createInsecure());
  return { port, url: `sc://127.0.0.1:${port}/`, calls, close: () => server.forceShutdown() };
}
