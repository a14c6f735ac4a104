/**
 * Which proxy a request goes through. undici and Azure's SDK each read the environment by rules of their own, so both
 * are told the answer from here, which is curl's but for loopback.
 */
import { BlockList, isIP } from 'node:net';
import { illegalArgument } from '../../../plan/errors.js';

const LOOPBACK = ['localhost', '127.0.0.0/8', '::1'];

export interface Proxy {
  /** It may hold a password. */
  readonly url: URL;
  /** The variable that it came from, by which a message names it. */
  readonly variable: string;
}

function firstSet(...names: string[]): string | undefined {
  return names.flatMap((name) => [name, name.toUpperCase()]).find((name) => process.env[name]?.trim());
}

const unbracketed = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

function isInSubnet(address: string, subnet: string): boolean {
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  const width = family === 'ipv6' ? 128 : 32;
  const [network, bits = String(width)] = subnet.split('/');
  if (isIP(network) !== isIP(address) || !/^\d+$/.test(bits) || Number(bits) > width) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}

/** An entry of `NO_PROXY` is `*`, a domain with all below it, an address or a subnet. It may have a port. */
function matches(url: URL, entry: string): boolean {
  if (entry === '*') return true;
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const host = unbracketed(url.hostname);
  if (isIP(host)) return isInSubnet(host, unbracketed(name));
  return `.${host}`.endsWith(`.${name.replace(/^\*?\./, '')}`);
}

export function hasProxy(): boolean {
  return firstSet('https_proxy', 'http_proxy', 'all_proxy') !== undefined;
}

export function proxyFor(url: URL): Proxy | undefined {
  const variable = firstSet(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy', 'all_proxy');
  const exempt = process.env[firstSet('no_proxy') ?? 'no_proxy']?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!variable || [...LOOPBACK, ...exempt].some((entry) => matches(url, entry))) return undefined;
  const given = process.env[variable]!.trim();
  const text = given.includes('://') ? given : `http://${given}`;
  if (!/^https?:\/\/[^/?#]+\/?$/i.test(text) || !URL.canParse(text) || /%(?![\da-f]{2})/i.test(text))
    throw illegalArgument(
      `${variable} must be the http:// or https:// URL of a proxy. Percent-encode any punctuation in its password.`,
    );
  return { url: new URL(text), variable };
}

/** Words to put after the cause of a failed request. */
export function throughProxy(url: URL): string {
  const proxy = proxyFor(url);
  return proxy ? `, through the proxy in ${proxy.variable}` : '';
}
