import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { Socket, connect } from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';
import { vi } from 'vitest';
import { folderWith } from './files.js';

const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy'];

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** Sets these proxy variables and no others, until `vi.unstubAllEnvs`. */
export function setProxies(values = {}) {
  for (const name of PROXY_VARIABLES) for (const one of [name, name.toUpperCase()]) vi.stubEnv(one, undefined);
  for (const [name, value] of Object.entries(values)) vi.stubEnv(name, value);
}

/** Fails any connection of this process that would leave loopback, before it is made. It gives the hosts that were wanted. */
export function keepToLoopback() {
  const refused = [];
  const original = Socket.prototype.connect;
  vi.spyOn(Socket.prototype, 'connect').mockImplementation(function (...args) {
    const [first, second] = args.flat();
    const host = typeof first === 'object' ? first.host : second;
    if (typeof host !== 'string' || ['127.0.0.1', 'localhost'].includes(host)) return original.apply(this, args);
    refused.push(host);
    throw new Error(`A test tried to reach ${host}.`);
  });
  return refused;
}

/** A certificate for loopback and for `*.example.test`, which this process trusts until `vi.restoreAllMocks`. */
export function trustedCertificate() {
  const folder = folderWith();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:*.example.test -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
  const [keyFile, certFile] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const cert = readFileSync(certFile);
  const original = tls.createSecureContext;
  vi.spyOn(tls, 'createSecureContext').mockImplementation((options) => original({ ...options, ca: cert }));
  return { keyFile, certFile, cert, key: readFileSync(keyFile) };
}

/** A proxy that wants a password, and takes every host for 127.0.0.1. It lists what it was asked for. */
export async function startProxy() {
  const password = 'pr0xy p@ss';
  const credentials = `Basic ${Buffer.from(`me:${password}`).toString('base64')}`;
  const requests = [];
  const sockets = new Set();
  const server = createServer((request, response) => {
    const { 'proxy-authorization': given, ...headers } = request.headers;
    if (given !== credentials) return response.writeHead(407).end();
    const { hostname, port, pathname, search } = new URL(request.url);
    requests.push(`${request.method} ${hostname}`);
    const options = { host: '127.0.0.1', port, path: pathname + search, method: request.method, headers };
    return request.pipe(
      forward(options, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))),
    );
  });
  server.on('connect', ({ url, headers }, client) => {
    client.on('error', () => undefined);
    if (headers['proxy-authorization'] !== credentials) return client.end('HTTP/1.1 407 Sign in\r\n\r\n');
    const [host, port] = url.split(':');
    requests.push(`CONNECT ${host}`);
    const upstream = connect(Number(port), '127.0.0.1').on('error', () => client.destroy());
    sockets.add(client).add(upstream);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    return client.pipe(upstream).pipe(client);
  });
  const address = `127.0.0.1:${await listen(server)}`;
  return {
    requests,
    url: `http://me:${encodeURIComponent(password)}@${address}`,
    wrongUrl: `http://me:hushhush@${address}`,
    stop() {
      server.close().closeAllConnections();
      for (const socket of sockets) socket.destroy();
    },
  };
}
