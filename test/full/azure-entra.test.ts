import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer as createPlainServer } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { Dataset } from '../../automl/index.js';
import { ACCOUNT, startAzurite } from '../support/azurite.js';
import { folderWith } from '../support/files.js';
import { keepToLoopback, listen, setProxies, startProxy, trustedCertificate } from '../support/network.js';
import { useSpark, valuesOf } from '../support/spark.js';

const HOST = `${ACCOUNT}.dfs.core.windows.net`;
const [PRIVATE, PUBLIC] = ['private', 'public'].map((name) => `abfss://${name}@${HOST}`);
const ENDPOINT = 'typespark.storage.azure.endpoint';
const PROVIDERS = 'org.apache.hadoop.fs.azurebfs.oauth2';
const SECRET = 'Xy8Q~hush+hush.hush';

const spark = useSpark();
let azurite, entra, entraPort, refused, certificate, proxy;
/** The forms that the token server got, and how long its next tokens really last. */
let grants, lifetimes;
/** Each test is a new application, for which no token is cached. */
let clientId = 'app-0';

/** Azurite checks a token's times, issuer and audience, and no signature. */
function newToken(seconds = 3600) {
  const now = Math.floor(vi.getRealSystemTime() / 1000);
  const claims = { iss: 'https://sts.windows.net/t/', aud: 'https://storage.azure.com', iat: now - 60, nbf: now - 60 };
  const parts = [{ alg: 'none' }, { ...claims, exp: now + seconds }, 'signature'];
  return parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
}

async function answerAsEntra(request, response) {
  const reply = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  const base = `https://${request.headers.host}/tenant`;
  if (request.url === '/tenant/v2.0/.well-known/openid-configuration')
    return reply(200, {
      issuer: `${base}/v2.0`,
      token_endpoint: `${base}/oauth2/v2.0/token`,
      authorization_endpoint: `${base}/oauth2/v2.0/authorize`,
      jwks_uri: `${base}/discovery/v2.0/keys`,
    });
  if (!request.url.startsWith('/tenant/oauth2/v2.0/token')) return reply(404, {});
  const form = Object.fromEntries(new URLSearchParams(await text(request)));
  grants.push(form);
  if (form.client_secret === SECRET || form.client_assertion === 'from-kubernetes')
    return reply(200, { token_type: 'Bearer', expires_in: 3600, access_token: newToken(lifetimes.shift()) });
  return reply(401, {
    error: 'invalid_client',
    error_description: `AADSTS7000215: Invalid secret ${form.client_secret}`,
  });
}

function set(settings, [prefix, suffix] = ['', '']) {
  for (const [key, value] of Object.entries(settings))
    spark.conf.set(`${prefix}fs.azure.account.${key}${suffix}`, value);
}

const principal = (changes) => ({
  'auth.type': 'OAuth',
  'oauth.provider.type': `${PROVIDERS}.ClientCredsTokenProvider`,
  'oauth2.client.id': clientId,
  'oauth2.client.secret': SECRET,
  'oauth2.client.endpoint': `https://127.0.0.1:${entraPort}/tenant/oauth2/token`,
  ...changes,
});

const read = (root = PRIVATE) => valuesOf(spark.read.text(`${root}/a.csv`));
const ROWS = [['x'], ['1']];
const failureOf = (promise) => promise.then(expect.unreachable, (error) => inspect(error, { depth: null }));

/** Makes a command the only one on the PATH. It gives a function that lists its calls. */
function fakeAz(script) {
  const folder = folderWith({ az: `#!/bin/sh\necho "$@" >> "\${0%/*}/calls"\n${script}\n` });
  chmodSync(join(folder, 'az'), 0o755);
  vi.stubEnv('PATH', folder);
  const log = join(folder, 'calls');
  return () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
}

const signedInAz = () =>
  fakeAz(`echo '${JSON.stringify({ accessToken: newToken(), expires_on: Math.floor(Date.now() / 1000) + 3600 })}'`);

beforeAll(async () => {
  refused = keepToLoopback();
  certificate = trustedCertificate();
  azurite = await startAzurite(certificate);
  for (const [name, access] of [['private'], ['public', 'container']]) {
    const { containerClient } = await azurite.service.createContainer(name, { access });
    await containerClient.uploadBlockBlob('a.csv', 'x\n1\n', 4);
  }
  entra = createServer(certificate, answerAsEntra);
  entraPort = await listen(entra);
  proxy = await startProxy();
});
beforeEach(() => {
  for (const key of Object.keys(spark.conf.getAll())) if (key.includes('azure')) spark.conf.unset(key);
  for (const name of Object.keys(process.env))
    if (/^(AZURE|MSAL|MSI|IDENTITY)_/.test(name)) vi.stubEnv(name, undefined);
  setProxies();
  spark.conf.set(ENDPOINT, azurite.endpoint);
  clientId = `app-${Number(clientId.slice(4)) + 1}`;
  vi.stubEnv('AZURE_CLIENT_ID', clientId);
  // No real login of this machine can be found.
  vi.stubEnv('PATH', folderWith());
  grants = [];
  lifetimes = [];
  Object.assign(azurite.traffic, { requests: [], answers: () => undefined });
  proxy.requests.length = 0;
});
afterEach(() => {
  vi.unstubAllEnvs();
  expect(refused).toEqual([]);
});
afterAll(() => {
  azurite.stop();
  proxy.stop();
  entra.close().closeAllConnections();
});

describe('a service principal', () => {
  it.each([
    ['', ''],
    ['', `.${HOST}`],
    ['spark.hadoop.', ''],
    ['spark.hadoop.', `.${ACCOUNT}.blob.core.windows.net`],
  ])('reads and writes with one token, by %sSETTING%s', async (...affixes) => {
    set(principal(), affixes);
    await spark.range(2).write.parquet(`${PRIVATE}/out`, 'overwrite');
    expect(await spark.read.parquet(`${PRIVATE}/out`).count()).toBe(2);
    expect(await valuesOf(Dataset.Tabular.fromDelimitedFiles(`${PRIVATE}/a.csv`).toSparkDataFrame())).toEqual([[1]]);
    expect(grants).toMatchObject([
      { grant_type: 'client_credentials', client_id: clientId, scope: expect.stringContaining('storage.azure.com') },
    ]);
  });

  it("gives way to an account's own key, unless it is the account's own too", async () => {
    set(principal());
    spark.conf.set(`fs.azure.account.key.${HOST}`, azurite.key);
    expect([await read(), grants.length]).toEqual([ROWS, 0]);
    set({ 'auth.type': 'OAuth' }, ['', `.${HOST}`]);
    expect([await read(), grants.length]).toEqual([ROWS, 1]);
  });

  it('gets a new token before the last expires', async () => {
    set(principal());
    await read();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_550_000 });
    await read().finally(() => vi.useRealTimers());
    expect(grants).toHaveLength(2);
  });

  it('signs in again after the account has refused a token', async () => {
    set(principal());
    lifetimes = [-10];
    const shown = await failureOf(read());
    expect(shown).toMatch(/STORAGE_ACCESS_DENIED.*Storage Blob Data Reader/);
    expect(shown).not.toContain(azurite.traffic.requests[0].authorization.split('.')[1]);
    expect([await read(), grants.length]).toEqual([ROWS, 2]);
    let left = 1;
    azurite.traffic.answers = () => left-- > 0 && [401];
    expect([await read(), grants.length]).toEqual([ROWS, 3]);
  });

  it("gives Entra's reason for a wrong secret, and shows the secret nowhere", async () => {
    set(principal({ 'oauth2.client.secret': 'hush~hush' }));
    const shown = await failureOf(read());
    expect(shown).toMatch(/AADSTS7000215.*fs\.azure\.account\.oauth2\.client\.id/);
    expect(shown + inspect([await spark.sql('SET').collect(), spark.conf.getAll()])).not.toContain('hush');
  });

  it('asks no metadata service for its region', async () => {
    vi.stubEnv('MSAL_FORCE_REGION', 'TryAutoDetect');
    set(principal());
    expect(await read()).toEqual(ROWS);
  });

  it.each([
    [{ 'oauth2.client.secret': '' }, 'needs the setting fs.azure.account.oauth2.client.secret'],
    [{ 'oauth2.client.endpoint': 'http://127.0.0.1:1/tenant/oauth2/token' }, 'must be an https:// URL'],
    [{ 'oauth2.client.endpoint': 'https://127.0.0.1:1/' }, 'TENANT/oauth2/token'],
    [{ 'oauth.provider.type': `${PROVIDERS}.UserPasswordTokenProvider` }, 'UserPasswordTokenProvider'],
    [{ 'oauth.provider.type': `${PROVIDERS}.RefreshTokenBasedTokenProvider` }, 'RefreshTokenBasedTokenProvider'],
    [{ 'oauth.provider.type': 'MsiTokenProvider', 'oauth2.msi.endpoint': 'http://127.0.0.1:1' }, 'msi.endpoint'],
    [{ 'auth.type': 'Custom' }, 'auth.type Custom'],
    [{ 'auth.type': 'SharedKey' }, 'needs the setting fs.azure.account.key'],
    [{ 'auth.type': 'SAS' }, 'needs the setting fs.azure.sas.fixed.token'],
  ])('is refused with %j', async (changes, message) => {
    set(principal(changes));
    await expect(read()).rejects.toThrow(message);
    expect(azurite.traffic.requests).toEqual([]);
  });

  it('sends no token in the clear, nor to a host that only a path names', async () => {
    set(principal());
    spark.conf.set(ENDPOINT, azurite.endpoint.replace('https', 'http'));
    await expect(read()).rejects.toThrow('sent only by HTTPS');
    spark.conf.unset(ENDPOINT);
    await expect(read(`abfss://private@127.0.0.1:${azurite.port}`)).rejects.toThrow('sent only by HTTPS');
    expect(grants).toEqual([]);
  });
});

it('signs in as a workload identity', async () => {
  const file = join(folderWith(), 'token');
  writeFileSync(file, 'from-kubernetes');
  set({
    'auth.type': 'OAuth',
    'oauth.provider.type': `${PROVIDERS}.WorkloadIdentityTokenProvider`,
    'oauth2.msi.tenant': 'tenant',
    'oauth2.msi.authority': `https://127.0.0.1:${entraPort}/`,
    'oauth2.token.file': file,
  });
  expect([await read(), grants]).toMatchObject([ROWS, [{ client_id: clientId }]]);
});

it("asks App Service's endpoint for a managed identity, and only when a setting says so", async () => {
  const asked = [];
  const service = createPlainServer(({ url }, response) => {
    asked.push(new URLSearchParams(url.split('?')[1]).get('client_id'));
    const expiry = String(Math.floor(Date.now() / 1000) + 3600);
    response.end(
      JSON.stringify({ access_token: newToken(), expires_on: expiry, resource: 'https://storage.azure.com' }),
    );
  });
  vi.stubEnv('IDENTITY_ENDPOINT', `http://127.0.0.1:${await listen(service)}/token`);
  vi.stubEnv('IDENTITY_HEADER', 'header');
  setProxies({ HTTP_PROXY: proxy.wrongUrl });
  await expect(read()).rejects.toThrow('No credentials are set');
  set({ 'auth.type': 'OAuth' });
  await expect(read()).rejects.toThrow('Run az login');
  expect(asked).toEqual([]);
  set({ 'oauth.provider.type': `${PROVIDERS}.MsiTokenProvider`, 'oauth2.client.id': clientId });
  expect([await read(), asked]).toEqual([ROWS, [clientId]]);
  service.close().closeAllConnections();
});

describe.skipIf(process.platform === 'win32')("the user's own login", () => {
  it('is not asked for by a public container, even for a path that is missing', async () => {
    const calls = signedInAz();
    expect(await read(PUBLIC)).toEqual(ROWS);
    await expect(read(`${PUBLIC}/missing`)).rejects.toThrow('PATH_NOT_FOUND');
    expect(calls()).toEqual([]);
  });

  it('is asked for once, when a read or a write is refused', async () => {
    const calls = signedInAz();
    expect([await read(), await read()]).toEqual([ROWS, ROWS]);
    await spark.range(2).write.csv(`${PUBLIC}/mine`);
    expect(await spark.read.csv(`${PUBLIC}/mine`).count()).toBe(2);
    expect(calls()).toEqual([
      expect.stringContaining('get-access-token --output json --resource https://storage.azure.com'),
    ]);
  });

  it.each([
    [401, 'NoAuthenticationInformation'],
    [404, 'ResourceNotFound'],
    [409, 'PublicAccessNotPermitted'],
  ])('is asked for after %i %s', async (status, code) => {
    signedInAz();
    azurite.traffic.answers = ({ headers }) => !headers.authorization && [status, { 'x-ms-error-code': code }];
    expect(await read()).toEqual(ROWS);
  });

  it('is not asked for with an empty token, or by a host that only a path names', async () => {
    const calls = signedInAz();
    spark.conf.set(`fs.azure.sas.private.${HOST}`, '');
    await expect(read()).rejects.toThrow('No credentials are set');
    spark.conf.unset(ENDPOINT);
    azurite.traffic.answers = () => [401];
    await expect(read(`abfss://private@127.0.0.1:${azurite.port}`)).rejects.toThrow('No credentials are set');
    expect(calls()).toEqual([]);
  });

  it('is advised when there is none, and found once there is', async () => {
    fakeAz(`echo "Please run 'az login' to setup account." >&2; exit 1`);
    await expect(read()).rejects.toThrow(/No credentials are set.*Run az login/);
    signedInAz();
    expect(await read()).toEqual(ROWS);
  });

  it('comes from the AZURE_ variables first, and a wrong secret there is not passed over', async () => {
    const calls = signedInAz();
    vi.stubEnv('AZURE_AUTHORITY_HOST', `https://127.0.0.1:${entraPort}`);
    vi.stubEnv('AZURE_TENANT_ID', 'tenant');
    vi.stubEnv('AZURE_CLIENT_SECRET', SECRET);
    expect(await read()).toEqual(ROWS);
    vi.stubEnv('AZURE_CLIENT_SECRET', 'hush~hush');
    const shown = await failureOf(read());
    expect([shown.includes('AADSTS7000215'), shown.includes('hush'), calls()]).toEqual([true, false, []]);
  });
});

describe('HTTPS_PROXY', () => {
  const behindProxy = () => {
    spark.conf.set(ENDPOINT, azurite.endpoint.replace('127.0.0.1', 'blob.example.test'));
    set(principal({ 'oauth2.client.endpoint': `https://login.example.test:${entraPort}/tenant/oauth2/token` }));
  };
  const readWeb = () => valuesOf(spark.read.text(`https://files.example.test:${azurite.port}/${ACCOUNT}/public/a.csv`));

  it('tunnels to Entra, to storage and to the web', async () => {
    setProxies({ https_proxy: proxy.url.replace('http://', '') });
    behindProxy();
    azurite.traffic.answers = ({ headers }) => void (headers.host = '127.0.0.1');
    expect([await read(), await readWeb()]).toEqual([ROWS, ROWS]);
    expect([...new Set(proxy.requests)]).toEqual(
      ['login', 'blob', 'files'].map((name) => `CONNECT ${name}.example.test`),
    );
  });

  it('is passed by for a host that is exempt', async () => {
    setProxies({ HTTPS_PROXY: proxy.url });
    set(principal());
    expect([await read(), proxy.requests]).toEqual([ROWS, []]);
  });

  it('is named when it refuses, and its password is not', async () => {
    setProxies({ HTTPS_PROXY: proxy.wrongUrl });
    behindProxy();
    const signIn = await failureOf(read());
    spark.conf.set(`fs.azure.account.key.${HOST}`, azurite.key);
    for (const shown of [signIn, await failureOf(read()), await failureOf(readWeb())]) {
      expect(shown).toMatch(/through the proxy in HTTPS_PROXY/);
      expect(shown).not.toContain('hushhush');
    }
  });
});
