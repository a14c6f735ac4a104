import type { Pipeline } from '@azure/core-rest-pipeline';
import { AnonymousCredential, ContainerClient, StorageSharedKeyCredential } from '@azure/storage-blob';
import { SparkError, illegalArgument, stopped } from '../../../plan/errors.js';
import { AZURE_ENDPOINT, type Settings } from '../../../plan/settings.js';
import { throughProxy } from '../http/proxy.js';
import { AUTH_TYPE, AccountSettings, type Container } from './account-settings.js';
import { configuredProvider, ownLogin } from './entra-providers.js';
import { LoginOnDemandPolicy, entraPolicy, retryAfterPolicy } from './policies.js';
import { transportTo } from './transport.js';

export interface AzureAccess {
  readonly client: ContainerClient;
  /** Azure's error as one of ours. Nothing of the original is kept, since it holds the signed request. */
  explain(error: unknown, path: string): SparkError;
}

const RETRY_OPTIONS = { maxTries: 4, retryDelayInMs: 250, maxRetryDelayInMs: 4000 };
/** A token opens every account that its user may use, so a path alone must not be able to send it elsewhere. */
const AZURE_HOST = /\.(blob|dfs)\.(core\.(windows\.net|chinacloudapi\.cn|usgovcloudapi\.net)|fabric\.microsoft\.com)$/i;

class Client extends ContainerClient {
  /** The clients of its blobs share it. */
  get policies(): Pipeline {
    return this.storageClientContext.pipeline;
  }
}

const roleAdvice = (who: string): string =>
  `Check that ${who} is of the account's tenant, and has the role Storage Blob Data Reader, or Storage Blob Data Contributor to write.`;

/** `advice` is for a refusal. Azure answers an anonymous request for a private container as if it were missing. */
function explained(error: unknown, path: string, endpoint: URL, advice: string, isAnonymous: boolean): SparkError {
  if (error instanceof SparkError) return error;
  const {
    statusCode,
    code,
    name: kind,
    details,
  } = error as { statusCode?: number; code?: string; name?: string; details?: { errorCode?: string } };
  const reason = [statusCode, code ?? details?.errorCode ?? (statusCode ? undefined : kind)].filter(Boolean).join(' ');
  if (kind === 'AbortError') return stopped();
  if (statusCode === 404)
    return new SparkError(
      'PATH_NOT_FOUND',
      `The path ${path} does not exist (${reason}).${isAnonymous ? ` A private container looks the same. ${advice}` : ''}`,
    );
  if (statusCode === 412)
    return new SparkError('STORAGE_REQUEST_FAILED', `${path} changed while it was being used. Run the query again.`);
  if (statusCode && [400, 401, 403, 409].includes(statusCode))
    return new SparkError('STORAGE_ACCESS_DENIED', `Azure storage refused access to ${path} (${reason}). ${advice}`);
  return new SparkError(
    'STORAGE_REQUEST_FAILED',
    `Azure storage at ${endpoint.host} could not be reached for ${path} (${reason}${throughProxy(endpoint)}). Check the account's name and the network.`,
  );
}

export function openContainer(container: Container, settings: Settings): AzureAccess {
  const { name, host } = container;
  const [accountName] = host.split('.');
  const blobHost = host.replace('.dfs.', '.blob.');
  const givenEndpoint = settings.get(`${AZURE_ENDPOINT}.${accountName}`) ?? settings.get(AZURE_ENDPOINT);
  const address = givenEndpoint ?? `https://${blobHost}`;
  if (!/^https?:\/\/[^?@]+$/.test(address) || !URL.canParse(address))
    throw illegalArgument(`${AZURE_ENDPOINT} must be an http:// or https:// URL with no query.`);
  const endpoint = new URL(address);
  const mayGetTokens =
    endpoint.protocol === 'https:' && (givenEndpoint !== undefined || AZURE_HOST.test(endpoint.hostname));
  const account = new AccountSettings(settings, container);
  const auth = account.authentication();
  const client = new Client(
    `${address.replace(/\/$/, '')}/${encodeURIComponent(name)}${auth.kind === 'sas' ? `?${auth.token}` : ''}`,
    auth.kind === 'key' ? new StorageSharedKeyCredential(accountName, auth.key) : new AnonymousCredential(),
    { retryOptions: RETRY_OPTIONS, ...transportTo(endpoint) },
  );
  client.policies.addPolicy(retryAfterPolicy, { phase: 'Retry', afterPolicies: ['storageRetryPolicy'] });
  const access = (advice: () => string, isAnonymous = (): boolean => false): AzureAccess => ({
    client,
    explain: (error, path) => explained(error, path, endpoint, advice(), isAnonymous()),
  });

  const tokenSetting = `fs.azure.sas.${name}.${blobHost}`;
  const keySetting = `fs.azure.account.key.${host}`;
  if (auth.kind === 'sas')
    return access(() => `Check that the SAS token in ${tokenSetting} is whole, has not expired and allows this.`);
  if (auth.kind === 'key') return access(() => `Check the account key in ${keySetting}.`);
  if (auth.kind === 'oauth') {
    if (!mayGetTokens)
      throw illegalArgument(
        `A token of Microsoft Entra is sent only by HTTPS, to Azure storage or to the URL in ${AZURE_ENDPOINT}, and not to ${endpoint.origin}.`,
      );
    const provider = configuredProvider(account);
    client.policies.addPolicy(entraPolicy(provider), { phase: 'Sign' });
    return access(() => roleAdvice(provider.who));
  }
  const noCredentials = `No credentials are set. Put a SAS token in ${tokenSetting} or an account key in ${keySetting}, or set ${AUTH_TYPE} to OAuth.`;
  const login = auth.kind === 'unset' && mayGetTokens ? new LoginOnDemandPolicy(ownLogin()) : undefined;
  if (login) client.policies.addPolicy(login, { phase: 'Sign' });
  return access(
    () =>
      login?.hasSignedIn ? roleAdvice('your own login') : `${noCredentials} ${login?.failure?.message ?? ''}`.trim(),
    () => !login?.hasSignedIn,
  );
}
