import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { inspect, promisify } from 'node:util';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { Workspace } from '../../../automl/index.js';
import { alsoStoppedBy } from '../../../display/stop-signal.js';
import { Settings } from '../../../spark/plan/settings.js';
import { findFiles } from '../../../spark/storage/listing.js';
import { proxyFor } from '../../../spark/storage/stores/http/proxy.js';
import { secondsToWait } from '../../../spark/storage/stores/http/retry-after.js';
import { scanner, withFaultyDisk } from '../../support/faulty-disk.js';
import { folderWith } from '../../support/files.js';
import { keepToLoopback, listen, setProxies, startProxy } from '../../support/network.js';
import { PROJECT } from '../../support/shared.js';
import { useSpark, valuesOf } from '../../support/spark.js';

const pauses = vi.hoisted(() => ({ asked: [], onLong: undefined }));
// A pause is noted and skipped, unless a test wants to do something during a long one.
vi.mock('node:timers/promises', async (original) => {
  const timers = await original();
  const setTimeout = (milliseconds, ...rest) => {
    pauses.asked.push(milliseconds);
    const pause = timers.setTimeout(pauses.onLong ? milliseconds : 0, ...rest);
    if (milliseconds > 100_000) pauses.onLong?.();
    return pause;
  };
  return { ...timers, setTimeout };
});

const spark = useSpark();
const CSV = Buffer.from('a,b\n1,2\n');
let handle, port, proxy, refused, requests;
let fileCount = 0;
const server = createServer((request, response) => {
  requests++;
  handle(request, response);
});

function sendRanges(request, response, bytes = CSV, headers = { etag: '"1"' }) {
  const [, start, end] = /(\d+)-(\d+)/.exec(request.headers.range ?? '') ?? [];
  if (!start) return response.writeHead(200, headers).end(bytes);
  return response
    .writeHead(206, { ...headers, 'content-range': `bytes ${start}-${end}/${bytes.length}` })
    .end(bytes.subarray(+start, +end + 1));
}

const newUrl = (host = '127.0.0.1') => `http://${host}:${port}/${fileCount++}.csv`;
const frameAt = (url = newUrl()) => spark.read.csv(url, { header: true, inferSchema: true });
const experimentsAt = (host) => new Workspace({ trackingUri: `http://${host}:${port}` }).experiments();
const failureOf = (promise) => promise.then(expect.unreachable, (error) => inspect(error, { depth: null }));

beforeAll(async () => {
  refused = keepToLoopback();
  port = await listen(server);
  proxy = await startProxy();
});
beforeEach(() => {
  setProxies();
  handle = (request, response) => (request.url.startsWith('/api') ? response.end('{}') : sendRanges(request, response));
  requests = proxy.requests.length = 0;
  Object.assign(pauses, { asked: [], onLong: undefined });
});
afterEach(() => {
  vi.unstubAllEnvs();
  expect(refused).toEqual([]);
});
afterAll(() => {
  server.close().closeAllConnections();
  proxy.stop();
});

describe('a proxy', () => {
  it.each(['HTTP_PROXY', 'http_proxy'])('in %s carries web reads and calls to MLflow', async (variable) => {
    setProxies({ [variable]: proxy.url });
    expect(await valuesOf(frameAt(newUrl('files.example.test')))).toEqual([[1, 2]]);
    expect(await experimentsAt('mlflow.example.test')).toEqual([]);
    expect([...new Set(proxy.requests)]).toEqual(['GET files.example.test', 'POST mlflow.example.test']);
  });

  it('is chosen anew after a redirect', async () => {
    setProxies({ HTTP_PROXY: proxy.url });
    handle = (request, response) =>
      request.headers.host.startsWith('127')
        ? response.writeHead(302, { location: `http://files.example.test:${port}/moved` }).end()
        : sendRanges(request, response);
    expect(await valuesOf(frameAt())).toEqual([[1, 2]]);
    expect([...new Set(proxy.requests)]).toEqual(['GET files.example.test']);
  });

  it.each([
    ['refuses the password', () => proxy.wrongUrl, /407, through the proxy in HTTP_PROXY/i],
    ['is no URL', () => 'http://me:hushhush#@127.0.0.1:1', /HTTP_PROXY must be/i],
    ['is of another kind', () => 'socks5://me:hushhush@127.0.0.1:1', /HTTP_PROXY must be/i],
  ])('that %s is named by its variable alone', async (_, url, message) => {
    setProxies({ HTTP_PROXY: url() });
    for (const attempt of [
      () => frameAt(newUrl('files.example.test')).collect(),
      () => experimentsAt('a.example.test'),
    ]) {
      const shown = await failureOf(attempt());
      expect(shown).toMatch(message);
      expect(shown).not.toContain('hushhush');
    }
  });

  it.each([
    ['*', 'https://a.test', false],
    ['corp.test', 'https://corp.test', false],
    ['x.test, CORP.test', 'https://files.corp.test', false],
    ['.corp.test', 'https://files.corp.test', false],
    ['*.corp.test', 'https://files.corp.test', false],
    ['corp.test', 'https://notcorp.test', true],
    ['corp.test:443', 'https://corp.test', false],
    ['corp.test:8443', 'https://corp.test', true],
    ['192.0.2.0/24', 'https://192.0.2.7', false],
    ['192.0.2.0/30,2.7,192.0.2.7/99', 'https://192.0.2.7', true],
    ['[2001:db8::1]:443', 'https://[2001:db8::1]', false],
    ['2001:db8::/32', 'https://[2001:db8::1]', false],
    ['', 'https://localhost:5000', false],
    ['', 'https://[::1]', false],
    ['', 'http://a.test', false],
  ])('in HTTPS_PROXY, with no_proxy=%j, serves %s: %s', (exempt, url, isUsed) => {
    setProxies({ HTTPS_PROXY: 'proxy.test:3128', no_proxy: exempt });
    expect(proxyFor(new URL(url))?.url.href).toBe(isUsed ? 'http://proxy.test:3128/' : undefined);
  });
});

describe('a content encoding', () => {
  it.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
  ])('of %s is undone, on a file that is served in ranges', async (encoding, encode) => {
    handle = (request, response) =>
      sendRanges(request, response, encode(CSV), { etag: '"1"', 'content-encoding': encoding });
    expect(await valuesOf(frameAt())).toEqual([[1, 2]]);
  });

  it('is undone where only long answers have it', async () => {
    handle = (request, response) =>
      request.headers.range === 'bytes=0-0'
        ? sendRanges(request, response)
        : response.writeHead(200, { etag: '"1"', 'content-encoding': 'gzip' }).end(gzipSync(CSV));
    expect(await valuesOf(frameAt())).toEqual([[1, 2]]);
  });
});

describe('a file with no ETag and no Last-Modified', () => {
  it('is downloaded once for a frame or an RDD, and anew for the next', async () => {
    handle = (_, response) => response.end(`a\n${requests}\n`);
    const url = newUrl();
    const frame = frameAt(url);
    expect([await valuesOf(frame), await valuesOf(frame.where('a > 0')), requests]).toEqual([[[1]], [[1]], 1]);
    expect(await valuesOf(frameAt(url))).toEqual([[2]]);
    const lines = spark.sparkContext.textFile(url);
    expect([await lines.count(), await lines.collect(), requests]).toEqual([2, ['a', '3'], 3]);
  });

  it("goes with its frame or its process, and a proxy leaves that process's own fetch alone", async () => {
    handle = (request, response) => sendRanges(request, response, CSV, {});
    const [temporary, cache] = [folderWith(), folderWith()];
    const script = `import { readdirSync } from 'node:fs';
      import { setTimeout } from 'node:timers/promises';
      import { Settings } from './dist/spark/plan/settings.js';
      import { findFiles } from './dist/spark/storage/listing.js';
      const copies = () => readdirSync(process.env.TMPDIR).length;
      const kept = await findFiles([process.argv[1]], new Settings());
      await findFiles([process.argv[1]], new Settings());
      for (let tries = 0; copies() > 1 && tries < 500; tries++) await setTimeout(20, gc());
      const { Agent, getGlobalDispatcher } = await import('undici');
      console.log(JSON.stringify([copies(), String(await kept[0].file.read(0, 3)), getGlobalDispatcher() instanceof Agent]));`;
    const folders = { TMPDIR: temporary, TEMP: temporary, XDG_CACHE_HOME: cache };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--expose-gc', '--input-type=module', '-e', script, newUrl()],
      { cwd: PROJECT, env: { ...process.env, ...folders, HTTP_PROXY: proxy.url } },
    );
    expect(JSON.parse(stdout)).toEqual([1, 'a,b', false]);
    expect([readdirSync(temporary), existsSync(`${cache}/typespark/downloads`)]).toEqual([[], false]);
  });
});

it('downloads a file once while a scanner holds it', async () => {
  handle = (_, response) => response.writeHead(200, { etag: '"1"' }).end(CSV);
  const held = scanner('EPERM');
  const inCache = (call, path) => path.includes('downloads') && held(call, path);
  const [{ file }] = await withFaultyDisk(inCache, () => findFiles([newUrl()], new Settings()));
  expect([await file.read(0, file.size), requests]).toEqual([CSV, 1]);
});

describe('Retry-After', () => {
  const CLIENTS = [
    ['a web read', () => frameAt().collect()],
    ['MLflow', () => experimentsAt('127.0.0.1')],
  ];
  const DATE = 'Sun, 06 Nov 1994 08:49:00 GMT';

  it.each([
    [429, '7', 7],
    [503, 'Sun, 06 Nov 1994 08:49:37 GMT', 37],
    [503, 'Sunday, 06-Nov-94 08:49:37 GMT', 37],
    [503, 'Sun Nov  6 08:49:37 1994', 37],
    [429, 'Sun, 06 Nov 1994 08:00:00 GMT', 0],
    [429, 'soon', undefined],
    [429, '-5', undefined],
    [404, '7', undefined],
  ])('with status %i and %j means a wait of %s', (status, value, seconds) => {
    expect(secondsToWait({ status, headers: new Headers({ date: DATE, 'retry-after': value }) })).toBe(seconds);
  });

  it.each(CLIENTS)('is obeyed by %s', async (_, call) => {
    const usual = handle;
    handle = (request, response) => {
      if (requests <= 5) response.writeHead(429, { 'retry-after': 2 }).end();
      else if (requests === 6) response.writeHead(503, { date: DATE, 'retry-after': DATE.replace(':00', ':30') }).end();
      else usual(request, response);
    };
    await call();
    expect(pauses.asked).toEqual([2000, 2000, 2000, 2000, 2000, 30_000]);
  });

  it.each(CLIENTS)('of an hour is an error for %s, and Stop ends a shorter wait', async (_, call) => {
    handle = (_, response) => response.writeHead(429, { 'retry-after': requests === 1 ? 3600 : 500 }).end();
    await expect(call()).rejects.toThrow(/is busy \(status 429\), and asks for a wait of 3,600 seconds/);
    const stop = new AbortController();
    pauses.onLong = () => stop.abort();
    await expect(alsoStoppedBy(stop.signal, call)).rejects.toThrow(/stopped/i);
    expect(requests).toBe(2);
  });
});
