import http from 'node:http';
import https from 'node:https';
import type { StoragePipelineOptions } from '@azure/storage-blob';
import { proxyFor } from '../http/proxy.js';

type TransportOptions = Pick<StoragePipelineOptions, 'proxyOptions'> & { agent?: http.Agent };

/** Options with which a client of Azure's SDK uses no proxy. */
export function directTransport(url: URL): TransportOptions {
  // The agent outranks the proxy, which is given only so that the SDK does not parse the environment's.
  return { agent: (url.protocol === 'https:' ? https : http).globalAgent, proxyOptions: { host: url.origin, port: 0 } };
}

/** Options with which a client of Azure's SDK reaches `url` as every other request would. */
export function transportTo(url: URL): TransportOptions {
  const proxy = proxyFor(url)?.url;
  if (!proxy) return directTransport(url);
  const { origin, protocol, username, password } = proxy;
  return {
    proxyOptions: { host: origin, port: Number(proxy.port || (protocol === 'https:' ? 443 : 80)), username, password },
  };
}
