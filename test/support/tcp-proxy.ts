import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A poor network in front of a port on loopback. `state` is `up`, `refusing` (connections are reset) or `silent` (packets
 * vanish). `onRequest` and `onResponse` see the bytes first, and may break the connection before they pass.
 */
export async function startTcpProxy(port) {
  const links = new Set();
  const server = createServer((client) => {
    client.on('error', () => undefined);
    if (proxy.state === 'refusing') return void client.resetAndDestroy();
    const upstream = connect(port, '127.0.0.1').on('error', () => undefined);
    const link = { client, upstream, isSilent: proxy.state === 'silent' };
    links.add(link);
    proxy.connectionCount++;
    for (const [from, to, hook] of [
      [client, upstream, 'onRequest'],
      [upstream, client, 'onResponse'],
    ]) {
      from.on('data', (bytes) => {
        proxy[hook]?.(bytes);
        if (!link.isSilent && !to.destroyed) to.write(bytes);
      });
      from.on('close', () => link.isSilent || to.destroy());
    }
    client.on('close', () => proxy.closedCount++);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy = {
    url: `sc://127.0.0.1:${server.address().port}/`,
    state: 'up',
    connectionCount: 0,
    closedCount: 0,
    onRequest: undefined,
    onResponse: undefined,
    /** Ends the open connections. */
    cut() {
      for (const { client, upstream } of links) for (const socket of [client, upstream]) socket.destroy();
      links.clear();
    },
    /** Leaves the open connections dead, and tells neither side. */
    drop() {
      for (const link of links) link.isSilent = true;
    },
    close() {
      proxy.cut();
      server.close();
    },
  };
  return proxy;
}
