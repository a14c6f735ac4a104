import type { Dispatcher } from 'undici';
import { SparkError } from '../../../plan/errors.js';
import { hasProxy, proxyFor, throughProxy } from './proxy.js';

/** By the proxy's URL. The empty key is for direct connections. */
const dispatchers = new Map<string, Dispatcher>();

async function fetchThroughProxy(url: string, init: RequestInit): Promise<Response> {
  // undici makes itself the global dispatcher if it finds none. This loads Node's own first, for the user's `fetch`.
  new Headers();
  const undici = await import('undici');
  // The choice is made at each dispatch, since a redirect can lead to a host with another route.
  class Router extends undici.Dispatcher {
    override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
      const uri = proxyFor(new URL(options.origin!))?.url.href ?? '';
      // Many proxies tunnel only to port 443, so plain HTTP is forwarded.
      if (!dispatchers.has(uri))
        dispatchers.set(uri, uri ? new undici.ProxyAgent({ uri, proxyTunnel: false }) : new undici.Agent());
      return dispatchers.get(uri)!.dispatch(options, handler);
    }
  }
  // Node's `fetch` takes only the dispatchers of the undici that it was built with.
  return (await undici.fetch(url, { ...(init as object), dispatcher: new Router() })) as unknown as Response;
}

/** Why a request got no answer, with no URL in it: one could hold a token, or the proxy's password. */
function connectionFailure(error: Error, url: URL): Error {
  let reason = error.name;
  for (let cause: unknown = error; cause instanceof Error; cause = cause.cause) {
    if (cause instanceof SparkError) return cause;
    const { code } = cause as NodeJS.ErrnoException;
    const status = /^Proxy .*\((\d{3})\)/.exec(cause.message)?.[1];
    if (status) reason = `status ${status}`;
    else if (typeof code === 'string') reason = code;
  }
  return Object.assign(new Error(reason), { code: reason + throughProxy(url) });
}

/** `fetch`, through the proxy that the environment names. The `code` of its error says why it failed. */
export async function proxiedFetch(url: string, init: RequestInit): Promise<Response> {
  try {
    return await (hasProxy() ? fetchThroughProxy(url, init) : fetch(url, init));
  } catch (error) {
    throw init.signal?.aborted ? error : connectionFailure(error as Error, new URL(url));
  }
}

/** Frees the connection of an answer whose body is not wanted. */
export async function dropBody(response: Response): Promise<void> {
  await response.body?.cancel().catch(() => undefined);
}
