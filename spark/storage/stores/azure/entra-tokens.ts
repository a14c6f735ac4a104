import { createHash } from 'node:crypto';
import type { AccessToken } from '@azure/identity';
import { stopSignal, untilStopped } from '../../../../display/stop-signal.js';
import { shortenedTo } from '../../../../display/wording.js';
import { SparkError, stopped } from '../../../plan/errors.js';
import { withoutSecrets } from '../../../plan/secrets.js';
import type { TokenProvider } from './entra-providers.js';

const SCOPE = 'https://storage.azure.com/.default';
/** A token is renewed this long before it expires, so that it outlasts its request. */
const MARGIN_MILLISECONDS = 120_000;

/** They outlast a query, since a login by a command takes a second or more. */
const tokens = new Map<string, AccessToken>();
const underWay = new Map<string, Promise<AccessToken>>();

const keyOf = ({ who, inputs }: TokenProvider): string =>
  createHash('sha256')
    .update(JSON.stringify([who, inputs]))
    .digest('hex');

/** Nothing of the original error is kept but its words, since it can hold the request. */
function signInFailure({ who, route = '', advice, secrets }: TokenProvider, reason: string): SparkError {
  const spellings = secrets.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []));
  const clean = withoutSecrets(spellings.reduce((text, secret) => text.replaceAll(secret, '[hidden]'), reason));
  const brief = shortenedTo(clean.replace(/\s+/g, ' ').replace(/[. ]+$/, ''), 500);
  return new SparkError(
    'STORAGE_ACCESS_DENIED',
    `Microsoft Entra gave no token for ${who}${route}: ${brief}. ${advice}`,
  );
}

async function signIn(provider: TokenProvider): Promise<AccessToken> {
  try {
    const credentials = provider.credentials(await import('@azure/identity'));
    for (const credential of credentials) {
      // A login that is set up and fails is an error: the next could be someone else's.
      const token = await credential.getToken(SCOPE).catch((error: Error) => {
        if (credentials.length === 1 || error.name !== 'CredentialUnavailableError') throw error;
      });
      if (token) return token;
    }
  } catch (error) {
    throw error instanceof SparkError ? error : signInFailure(provider, (error as Error).message);
  }
  throw signInFailure(provider, 'none of the Azure CLI, Azure PowerShell and the Azure Developer CLI is signed in');
}

/** A token for Azure storage. `@azure/identity` loads when the first is needed. */
export async function accessToken(provider: TokenProvider): Promise<string> {
  const key = keyOf(provider);
  const known = tokens.get(key);
  if (known && Date.now() < known.expiresOnTimestamp - MARGIN_MILLISECONDS) return known.token;
  if (stopSignal().aborted) throw stopped();
  if (!underWay.has(key))
    underWay.set(
      key,
      untilStopped(signIn(provider), stopped).finally(() => underWay.delete(key)),
    );
  const fresh = await underWay.get(key)!;
  tokens.set(key, fresh);
  return fresh.token;
}

/** After a refusal, the next request signs in afresh: the user may have logged in as someone else. */
export function forgetToken(provider: TokenProvider): void {
  tokens.delete(keyOf(provider));
}
