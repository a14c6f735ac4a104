/** Hadoop's OAuth settings, as credentials of `@azure/identity`. */
import type * as Identity from '@azure/identity';
import { illegalArgument, unsupported } from '../../../plan/errors.js';
import { throughProxy } from '../http/proxy.js';
import { type AccountSettings, javaName } from './account-settings.js';
import { directTransport, transportTo } from './transport.js';

const PROVIDER_TYPE = 'fs.azure.account.oauth.provider.type';
const OAUTH = 'fs.azure.account.oauth2';
const PUBLIC_AUTHORITY = 'https://login.microsoftonline.com';
const METADATA_ENDPOINT = 'http://169.254.169.254/metadata/identity/oauth2/token';
const KUBERNETES_TOKEN_FILE = '/var/run/secrets/azure/tokens/azure-identity-token';
const COMMAND_MILLISECONDS = 30_000;

export interface TokenProvider {
  /** Who signs in, in words. */
  readonly who: string;
  /** Words that name the proxy on the way to Entra, if there is one. */
  readonly route?: string;
  /** What to do when that fails. */
  readonly advice: string;
  /** All that decides which token it gets. Secrets are among it. */
  readonly inputs: readonly unknown[];
  readonly secrets: readonly (string | undefined)[];
  /** They are tried in order, past those that are not set up on this machine. */
  credentials(identity: typeof Identity): Identity.TokenCredential[];
}

function httpsUrl(text: string, setting: string): URL {
  if (/^https:\/\/[^?@]+$/i.test(text) && URL.canParse(text)) return new URL(text);
  throw illegalArgument(`${setting} must be an https:// URL with no query and no user.`);
}

/** Instance discovery would ask Microsoft's public cloud about an authority that the user has named. */
function authorityOptions(authority: URL): Identity.ClientSecretCredentialOptions {
  return { authorityHost: authority.origin, disableInstanceDiscovery: true, ...transportTo(authority) };
}

function servicePrincipal(account: AccountSettings, name: string): TokenProvider {
  const [clientId, secret, endpoint] = ['id', 'secret', 'endpoint'].map((part) =>
    account.required(`${OAUTH}.client.${part}`, name),
  );
  const url = httpsUrl(endpoint, `${OAUTH}.client.endpoint`);
  const tenant = /^\/([a-z\d.-]+)\/oauth2\/(v2\.0\/)?token\/?$/i.exec(url.pathname)?.[1];
  if (!tenant) throw illegalArgument(`${OAUTH}.client.endpoint must be like ${PUBLIC_AUTHORITY}/TENANT/oauth2/token.`);
  return {
    who: 'the service principal',
    route: throughProxy(url),
    advice: `Check ${OAUTH}.client.id, .secret and .endpoint.`,
    inputs: [clientId, secret, endpoint],
    secrets: [secret],
    credentials: (identity) => [new identity.ClientSecretCredential(tenant, clientId, secret, authorityOptions(url))],
  };
}

/** The only provider that asks the machine's metadata service. */
function managedIdentity(account: AccountSettings): TokenProvider {
  const clientId = account.get(`${OAUTH}.client.id`) || undefined;
  if ((account.get(`${OAUTH}.msi.endpoint`) || METADATA_ENDPOINT) !== METADATA_ENDPOINT)
    throw unsupported(`${OAUTH}.msi.endpoint`, 'Unset it: the endpoint is found from the environment that Azure sets.');
  const endpoint = process.env.IDENTITY_ENDPOINT ?? process.env.MSI_ENDPOINT ?? METADATA_ENDPOINT;
  return {
    who: 'the managed identity',
    advice: `It exists only on a machine in Azure. ${OAUTH}.client.id picks one of several.`,
    inputs: [clientId, endpoint],
    secrets: [process.env.IDENTITY_HEADER],
    credentials: (identity) => [
      new identity.ManagedIdentityCredential({ clientId, ...directTransport(new URL(endpoint)) }),
    ],
  };
}

function workloadIdentity(account: AccountSettings, name: string): TokenProvider {
  const { AZURE_TENANT_ID, AZURE_CLIENT_ID, AZURE_FEDERATED_TOKEN_FILE, AZURE_AUTHORITY_HOST } = process.env;
  const settingOr = (key: string, fallback: string | undefined): string =>
    account.get(key) || fallback || account.required(key, name);
  const options = {
    tenantId: settingOr(`${OAUTH}.msi.tenant`, AZURE_TENANT_ID),
    clientId: settingOr(`${OAUTH}.client.id`, AZURE_CLIENT_ID),
    tokenFilePath: settingOr(`${OAUTH}.token.file`, AZURE_FEDERATED_TOKEN_FILE || KUBERNETES_TOKEN_FILE),
  };
  const key = `${OAUTH}.msi.authority`;
  const authority = httpsUrl(settingOr(key, AZURE_AUTHORITY_HOST || PUBLIC_AUTHORITY), key);
  return {
    who: 'the workload identity',
    route: throughProxy(authority),
    advice: `Check ${OAUTH}.client.id, .msi.tenant and .token.file.`,
    inputs: [options, authority],
    secrets: [],
    credentials: (identity) => [
      new identity.WorkloadIdentityCredential({ ...options, ...authorityOptions(authority) }),
    ],
  };
}

/** As `DefaultAzureCredential`, but for the managed identity: off Azure, asking for one is a long wait for nothing. */
export function ownLogin(): TokenProvider {
  const { env } = process;
  return {
    who: 'your own login',
    advice: 'Run az login, or set AZURE_TENANT_ID, AZURE_CLIENT_ID and AZURE_CLIENT_SECRET.',
    inputs: Object.entries(env).filter(([name]) => name.startsWith('AZURE_')),
    secrets: [env.AZURE_CLIENT_SECRET, env.AZURE_CLIENT_CERTIFICATE_PASSWORD, env.AZURE_PASSWORD],
    credentials(identity) {
      const options = authorityOptions(httpsUrl(env.AZURE_AUTHORITY_HOST || PUBLIC_AUTHORITY, 'AZURE_AUTHORITY_HOST'));
      const command = { tenantId: env.AZURE_TENANT_ID || undefined, processTimeoutInMs: COMMAND_MILLISECONDS };
      const isWorkload = env.AZURE_FEDERATED_TOKEN_FILE && env.AZURE_TENANT_ID && env.AZURE_CLIENT_ID;
      return [
        new identity.EnvironmentCredential(options),
        ...(isWorkload ? [new identity.WorkloadIdentityCredential(options)] : []),
        new identity.AzureCliCredential(command),
        new identity.AzurePowerShellCredential(command),
        new identity.AzureDeveloperCliCredential(command),
      ];
    },
  };
}

const PROVIDERS = new Map([
  ['ClientCredsTokenProvider', servicePrincipal],
  ['MsiTokenProvider', managedIdentity],
  ['WorkloadIdentityTokenProvider', workloadIdentity],
]);

/** The provider for `auth.type=OAuth`. */
export function configuredProvider(account: AccountSettings): TokenProvider {
  const type = account.get(PROVIDER_TYPE);
  if (!type) return account.get(`${OAUTH}.client.secret`) ? servicePrincipal(account, 'A client secret') : ownLogin();
  const name = type.replace('org.apache.hadoop.fs.azurebfs.oauth2.', '');
  const provider = PROVIDERS.get(name);
  if (provider) return provider(account, name);
  throw unsupported(
    `the token provider ${javaName(type)}`,
    `Use ${[...PROVIDERS.keys()].join(', ')}, or unset ${PROVIDER_TYPE} for your own login.`,
  );
}
