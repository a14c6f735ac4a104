import { once } from 'node:events';
import { type IncomingMessage, type Server, createServer } from 'node:http';
import type { Table } from '../data/table.js';
import type { FittedModel } from '../model/fitted-model.js';
import { tableOfCsv, tableOfJson, tableOfParquet, withMissingValues } from './request.js';

interface ServerOptions {
  readonly port: number;
  readonly maxBodyBytes: number;
  warn(text: string): void;
}

type Answer = readonly [status: number, body: string];

/** The release of MLflow whose protocol this is. */
const MLFLOW_VERSION = '3.18.2';
const FIXED_ANSWERS = new Map([
  ['/ping', '\n'],
  ['/health', '\n'],
  ['/version', MLFLOW_VERSION],
]);

const READERS = new Map<string, (body: Buffer) => Table | Promise<Table>>([
  ['application/json', tableOfJson],
  ['text/csv', tableOfCsv],
  ['application/vnd.apache.parquet', tableOfParquet],
]);

const refusal = (status: number, message: string, code = 'BAD_REQUEST'): Answer => [
  status,
  JSON.stringify({ error_code: code, message }),
];

/** Undefined as soon as it is too long. The rest is then read and thrown away, so that the client gets the answer. */
function readBody(request: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(request.headers['content-length']) > limit) resolve(undefined);
    request.on('data', (chunk: Buffer) => ((size += chunk.length) > limit ? resolve(undefined) : chunks.push(chunk)));
    request.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

async function answer(
  model: FittedModel,
  request: IncomingMessage,
  { maxBodyBytes, warn }: ServerOptions,
): Promise<Answer> {
  const { method, url = '', headers } = request;
  // A web page can reach a local port under a name of its own.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? 'localhost'))
    return refusal(403, 'Address this server as 127.0.0.1 or localhost.', 'PERMISSION_DENIED');
  const [path] = url.split('?');
  const fixed = FIXED_ANSWERS.get(path);
  if (fixed) return method === 'GET' || method === 'HEAD' ? [200, fixed] : refusal(405, `${path} takes GET.`);
  if (path !== '/invocations')
    return refusal(404, 'This server has /invocations, /ping, /health and /version.', 'ENDPOINT_NOT_FOUND');
  if (method !== 'POST') return refusal(405, '/invocations takes POST.');
  const [type, ...parameters] = (headers['content-type'] ?? '').toLowerCase().split(/\s*;\s*/);
  const read = READERS.get(type);
  if (!read || parameters.some((parameter) => /^charset=(?!"?utf-?8"?$)/.test(parameter)))
    return refusal(
      415,
      'The Content-Type must be application/json or text/csv, in UTF-8, or application/vnd.apache.parquet.',
    );
  const body = await readBody(request, maxBodyBytes);
  if (body === undefined) return refusal(413, `The body is over ${maxBodyBytes} bytes. Send fewer rows at a time.`);
  const table = withMissingValues(await read(body), model.inputs);
  return [200, JSON.stringify({ predictions: await model.predictTable(table, warn) })];
}

/** Serves a model on 127.0.0.1 by MLflow's scoring protocol. Port 0 is any that is free. */
export async function serveModel(model: FittedModel, options: ServerOptions): Promise<Server> {
  const server = createServer((request, response) => {
    void answer(model, request, options)
      .catch((error: Error) => refusal(400, error.message))
      .then(([status, body]) => {
        response.writeHead(status, { 'content-type': 'application/json' });
        response.end(body);
      });
  });
  await once(server.listen(options.port, '127.0.0.1'), 'listening');
  return server;
}
