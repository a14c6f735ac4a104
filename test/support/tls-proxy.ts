import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { folderWith } from './files.js';

const SELF_SIGNED =
  'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem';

/** TLS in front of a gRPC server on loopback, as a cluster's gateway has it. It lists the methods that were called. */
export async function startTlsProxy(port) {
  const folder = folderWith();
  execFileSync('openssl', SELF_SIGNED.split(' '), { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(folder, name)));
  const upstream = connect(`http://127.0.0.1:${port}`);
  const methods = [];
  const proxy = createSecureServer({ key, cert }).on('stream', (client, headers) => {
    methods.push(headers[':path'].split('/').at(-1));
    const call = client.pipe(upstream.request({ ...headers, ':scheme': 'http' }));
    let trailers = {};
    call.on('trailers', (received) => (trailers = received));
    call.on('response', (received) => {
      const isWhole = 'grpc-status' in received;
      if (!client.destroyed) client.respond(received, { endStream: isWhole, waitForTrailers: !isWhole });
      if (!isWhole) call.pipe(client);
    });
    client.on('wantTrailers', () => client.sendTrailers(trailers));
    for (const side of [client, call]) side.on('error', () => undefined);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `sc://localhost:${proxy.address().port}/;use_ssl=true`,
    certificate: join(folder, 'cert.pem'),
    methods,
    close() {
      upstream.destroy();
      proxy.close();
    },
  };
}
