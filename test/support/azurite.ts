import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { createServer as createSecureServer, request as forwardSecurely } from 'node:https';
import { join } from 'node:path';
import { BlobServiceClient, StorageSharedKeyCredential } from '@azure/storage-blob';
import { NODE_TOOLS } from './outside-parts.js';

export const ACCOUNT = 'testaccount';

/**
 * Azurite on loopback, behind a proxy that logs requests and can break them. With a certificate it speaks TLS, and
 * takes tokens of Microsoft Entra.
 */
export async function startAzurite(certificate) {
  const scheme = certificate ? 'https' : 'http';
  const key = randomBytes(32).toString('base64');
  const args = [
    '--blobHost',
    '127.0.0.1',
    '--blobPort',
    '0',
    '--inMemoryPersistence',
    '--skipApiVersionCheck',
    '--silent',
    ...(certificate ? ['--oauth', 'basic', '--cert', certificate.certFile, '--key', certificate.keyFile] : []),
  ];
  const azurite = spawn(process.execPath, [join(NODE_TOOLS, 'node_modules/azurite/dist/src/blob/main.js'), ...args], {
    env: { ...process.env, AZURITE_ACCOUNTS: `${ACCOUNT}:${key}` },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const port = await new Promise((resolve, reject) => {
    azurite.stdout.on('data', (text) => {
      const found = /listens on https?:\/\/127\.0\.0\.1:(\d+)/.exec(text);
      if (found) resolve(found[1]);
    });
    azurite.on('exit', () => reject(new Error('Azurite did not start.')));
  });

  const traffic = { requests: [], cuts: 0, refuses: () => false, losesAnswer: () => false, answers: () => undefined };
  const proxy = (certificate ? createSecureServer : createServer)({ ...certificate }, (request, response) => {
    const { method, url, headers } = request;
    if (traffic.refuses(request)) return response.writeHead(400).end();
    const own = traffic.answers(request);
    if (own) return response.writeHead(...own).end();
    const isLost = traffic.losesAnswer(request);
    const options = { host: '127.0.0.1', port, method, path: url, headers };
    const upstream = (certificate ? forwardSecurely : forward)(options, (answer) => {
      if (isLost) return answer.resume().on('end', () => response.writeHead(400).end());
      const bytes = method === 'GET' ? Number(answer.headers['content-length'] ?? 0) : 0;
      traffic.requests.push({ method, url: decodeURIComponent(url), bytes, authorization: headers.authorization });
      response.writeHead(answer.statusCode, answer.headers);
      if (bytes < 100_000 || traffic.cuts === 0) return answer.pipe(response);
      traffic.cuts--;
      return answer.once('data', (block) => response.write(block.subarray(0, 1000), () => response.destroy()));
    });
    return request.pipe(upstream);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');

  return {
    key,
    traffic,
    port: proxy.address().port,
    endpoint: `${scheme}://127.0.0.1:${proxy.address().port}/${ACCOUNT}`,
    service: new BlobServiceClient(
      `${scheme}://127.0.0.1:${port}/${ACCOUNT}`,
      new StorageSharedKeyCredential(ACCOUNT, key),
    ),
    stop() {
      proxy.close().closeAllConnections();
      azurite.kill('SIGKILL');
    },
  };
}
