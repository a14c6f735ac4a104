import { posix, win32 } from 'node:path';
import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { alsoStoppedBy } from '../../display/stop-signal.js';
import { clusterPath, isShare } from '../../spark/connect/paths.js';
import { Channel } from '../../spark/connect/wire/channel.js';
import { Backoff } from '../../spark/connect/wire/retries.js';
import { parseEndpoint } from '../../spark/plan/endpoint.js';
import { STORAGE_ROOT } from '../../spark/plan/settings.js';
import { failure, greeting, startScriptedServer } from '../support/scripted-server.js';

const STARTING = failure(status.UNAVAILABLE, 'Cluster 7 is starting');
const CUT = failure(status.UNAVAILABLE, 'upstream reset');
const DONE = { responseId: 'last', resultComplete: {} };
const handleError = (name) => failure(status.INTERNAL, `[INVALID_HANDLE.${name}] The handle is invalid.`);

async function channelTo(script, parameters = '') {
  const server = await startScriptedServer({ AnalyzePlan: [greeting('4.0.0')], ...script });
  const channel = new Channel(parseEndpoint(server.url + parameters));
  onTestFinished(() => channel.close().then(server.close));
  const requestsOf = (name) => server.calls.filter(({ method }) => method === name).map(({ request }) => request);
  async function append() {
    const ids = [];
    for await (const { responseId } of channel.execute({ command: { writeOperation: {} } })) ids.push(responseId);
    return ids;
  }
  return { channel, server, requestsOf, append };
}

/** Each look at the clock finds it later by this much. */
function hurryClock(milliseconds) {
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += milliseconds));
  onTestFinished(() => clock.mockRestore());
}

describe('a server', () => {
  it('is refused by its version when it is too old', async () => {
    const { channel } = await channelTo({ AnalyzePlan: [greeting('3.5.6')] });
    await expect(channel.open()).rejects.toThrow(/runs Spark 3\.5\.6, and typespark needs Spark 4\.0 or later/);
  });

  it.each([
    ['4.0.1-amzn-0', false],
    ['4.10.0', true],
    ['5.0.0-preview1', true],
  ])('of version %s has the features of 4.1: %s', async (version, expected) => {
    const { channel } = await channelTo({ AnalyzePlan: [greeting(version)] });
    expect(await channel.isAtLeast(4, 1)).toBe(expected);
  });

  it('is waited for while it starts, or asks for a delay', async () => {
    const busy = failure(status.RESOURCE_EXHAUSTED, 'Too many requests', { RetryInfo: { retryDelay: { nanos: 1e6 } } });
    const { channel } = await channelTo({ AnalyzePlan: [STARTING, busy, greeting('4.1.0')] });
    await channel.open();
    expect(channel.server.version).toBe('4.1.0');
  });

  it('is given up in its own words, and its session works afterwards', async () => {
    const { channel } = await channelTo({ Config: [STARTING, STARTING, {}] });
    await channel.open();
    const clock = vi.spyOn(Backoff.prototype, 'next').mockReturnValueOnce(0).mockReturnValueOnce(undefined);
    onTestFinished(() => clock.mockRestore());
    await expect(channel.ask('Config', {})).rejects.toThrow(/Cluster 7 is starting.*The session is kept/);
    expect(await channel.ask('Config', {})).toEqual({});
  });

  it('is waited for no longer after Stop', async () => {
    const later = failure(status.UNAVAILABLE, 'Later', { RetryInfo: { retryDelay: { seconds: 500 } } });
    const { channel, requestsOf } = await channelTo({ Config: [later] });
    const stop = new AbortController();
    const asked = alsoStoppedBy(stop.signal, () => channel.ask('Config', {}));
    await vi.waitFor(() => expect(requestsOf('Config')).toHaveLength(1), 30_000);
    stop.abort();
    await expect(asked).rejects.toMatchObject({ condition: 'OPERATION_CANCELED' });
  });

  it('is not asked again after a refusal, whose text is shown without secrets', async () => {
    const refusal = failure(status.PERMISSION_DENIED, 'hush1 and hush2 have expired for pool 9');
    const { channel, server } = await channelTo({ AnalyzePlan: [refusal] }, ';token=hush1;x-api-key=hush2;x-pool=9');
    const error = await channel.open().catch((thrown) => thrown);
    expect(error.message).toContain('[hidden] and [hidden] have expired for pool 9');
    expect([inspect(error, { depth: null }).includes('hush'), server.calls.length]).toEqual([false, 1]);
  });

  it('names the class of an exception that has no message', async () => {
    const mute = failure(status.INTERNAL, '', { ErrorInfo: { reason: 'java.lang.NullPointerException' } });
    const { channel } = await channelTo({ Config: [mute] });
    await expect(channel.ask('Config', {})).rejects.toThrow(/java\.lang\.NullPointerException, with no message/);
  });

  it("tells an error's causes, once each and without secrets", async () => {
    const errors = [
      { message: '[FAILED_JDBC] Failed: timeout', causeIdx: 1 },
      { message: 'timeout', errorTypeHierarchy: ['java.io.IOException'], causeIdx: 2 },
      { message: 'No route for password=hush', errorTypeHierarchy: ['java.sql.SQLException'], causeIdx: 0 },
    ];
    const { channel } = await channelTo({
      Config: [failure(status.INTERNAL, '[FAILED_JDBC] Fai...', { ErrorInfo: { metadata: { errorId: '1' } } })],
      FetchErrorDetails: [{ rootErrorIdx: 0, errors }],
    });
    await expect(channel.ask('Config', {})).rejects.toMatchObject({
      message: '[FAILED_JDBC] Failed: timeout\nCaused by SQLException: No route for password=[hidden]',
    });
  });
});

describe('the waits between tries', () => {
  it('grow fourfold, get jitter once they are long, and yield to a delay that the server asks for', () => {
    const backoff = new Backoff();
    const jittered = (least) => expect.toSatisfy((wait) => wait > least && wait <= least + 500);
    expect([0, 0, 0, 0, 0, 30_000, 1e9].map((asked) => backoff.next(asked))).toEqual([
      ...[50, 200, 800],
      ...[3200, 5000, 30_000, 600_000].map(jittered),
    ]);
  });

  it('end after ten minutes', () => {
    hurryClock(61_000);
    const backoff = new Backoff();
    expect(Array.from({ length: 12 }, () => backoff.next()).indexOf(undefined)).toBe(9);
  });
});

describe('a command', () => {
  it("goes on from its last response after a cut, a gateway's time limit, or a stream that just ends", async () => {
    const { append, requestsOf } = await channelTo({
      ExecutePlan: [[{ responseId: 'a' }]],
      ReattachExecute: [CUT, failure(status.DEADLINE_EXCEEDED, 'timeout'), [{ responseId: 'b' }], DONE],
    });
    expect(await append()).toEqual(['a', 'b', 'last']);
    expect(requestsOf('ReattachExecute').map(({ lastResponseId }) => lastResponseId)).toEqual(['a', 'a', 'a', 'b']);
    expect(requestsOf('ExecutePlan')).toHaveLength(1);
  });

  it('is sent again under the same id if it never arrived, and follows the first copy if that turns up', async () => {
    const { append, channel, requestsOf } = await channelTo({
      ExecutePlan: [CUT, handleError('OPERATION_ALREADY_EXISTS')],
      ReattachExecute: [handleError('OPERATION_NOT_FOUND'), DONE],
    });
    expect(await append()).toEqual(['last']);
    const [first, second] = requestsOf('ExecutePlan');
    expect([second, first.clientObservedServerSideSessionId]).toEqual([first, 'first']);
    await channel.ask('Config', {});
    expect(requestsOf('ReleaseExecute')).toEqual([]);
  });

  it.each([
    ['OPERATION_NOT_FOUND', [{ responseId: 'a' }]],
    ['OPERATION_ABANDONED', CUT],
    ['SESSION_NOT_FOUND', CUT],
  ])('is not sent again when it may have run, and the server says %s', async (name, first) => {
    const { append, requestsOf } = await channelTo({ ExecutePlan: [first], ReattachExecute: [handleError(name)] });
    await expect(append()).rejects.toThrow(new RegExp(`${name}.*The handle is invalid`, 's'));
    expect(requestsOf('ExecutePlan')).toHaveLength(1);
  });

  it('is said to have perhaps run when the server is given up', async () => {
    const { append } = await channelTo({ ExecutePlan: [CUT], ReattachExecute: [CUT] });
    hurryClock(600_000);
    await expect(append()).rejects.toThrow(/upstream reset.*The command may have run/);
  });
});

describe("a URL's parameters", () => {
  it('name the client, and go as headers only when they are unknown', async () => {
    const { channel, server } = await channelTo({}, ';user_agent=my%20app;grpc_keepalive_time_ms=9000;x-pool=1');
    await channel.open();
    const [{ request, headers }] = server.calls;
    expect(request.clientType).toBe('my app typespark');
    expect(headers).toEqual({ 'x-pool': '1', 'user-agent': expect.any(String) });
  });

  it('set the pings, or turn them off', () => {
    const keepaliveOf = (parameters) => parseEndpoint(`sc://localhost/;${parameters}`).keepalive;
    expect(keepaliveOf('')).toEqual({ interval: 60_000, timeout: 20_000, withoutCalls: false });
    expect(
      keepaliveOf('grpc_keepalive_time_ms=5;grpc_keepalive_timeout_ms=6;grpc_keepalive_without_calls=True'),
    ).toEqual({ interval: 5, timeout: 6, withoutCalls: true });
    expect(keepaliveOf('grpc_keepalive_enabled=false')).toBeUndefined();
  });

  it.each([
    ['grpc_keepalive_time_ms', '0'],
    ['grpc_keepalive_timeout_ms', '5s'],
    ['grpc_keepalive_enabled', 'no'],
    ['user_agent', 'x'.repeat(2049)],
  ])('are refused by name when %s is bad', (name, value) => {
    expect(() => parseEndpoint(`sc://localhost/;${name}=${value}`)).toThrow(name);
  });
});

describe('a path on Windows', () => {
  const noRoot = new Map();

  it.each([
    ['C:\\data\\x.csv', 'C:/data/x.csv'],
    ['data\\*.csv', 'data/*.csv'],
    ['..\\x.csv', '../x.csv'],
    ['file:///C:\\data\\x.csv', 'file:///C:/data/x.csv'],
    ['hdfs:///data/\\[1\\].csv', 'hdfs:///data/\\[1\\].csv'],
  ])('%s goes to the cluster as %s', (given, expected) => {
    expect(clusterPath(given, noRoot, win32)).toBe(expected);
    expect(clusterPath(given, noRoot, posix)).toBe(given);
  });

  it('may be the storage root', () => {
    expect(clusterPath('wasb:///x.csv', new Map([[STORAGE_ROOT, 'D:\\data']]), win32)).toBe('D:/data/x.csv');
  });

  it('is never sent when it names a share', () => {
    const share = '\\\\server\\data\\x.csv';
    expect([isShare(share, noRoot, win32), isShare(share, noRoot, posix)]).toEqual([true, false]);
    expect(() => clusterPath(share, noRoot, win32)).toThrow(/Windows share.*server/);
  });
});
