import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { stopSignal } from '../../../display/stop-signal.js';
import type { Endpoint } from '../../plan/endpoint.js';
import { SparkError } from '../../plan/errors.js';
import { Execution } from './execution.js';
import type { Message } from './protocol.js';
import { Requests } from './requests.js';
import { isCallError } from './status.js';

/** A server's first answer loads many classes. */
const GREETING_MILLISECONDS = 60_000;
const CHUNK_BYTES = 1 << 20;

/** Text that is no version, such as a vendor's own name, counts as new. */
function isAtLeast(version: string, major: number, minor: number): boolean {
  const [ownMajor, ownMinor] = version.split('.').map((part) => parseInt(part, 10));
  return !(ownMajor < major || (ownMajor === major && ownMinor < minor));
}

function chunksOf(name: string, bytes: Uint8Array): Message[] {
  // The server ends a file on a chunk after the first, so there are at least two.
  const numChunks = Math.max(2, Math.ceil(bytes.length / CHUNK_BYTES));
  return Array.from({ length: numChunks }, (_, index) => {
    const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const chunk = { data, crc: crc32(data) };
    return index > 0 ? { chunk } : { beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } };
  });
}

/** One session on a Spark Connect server. */
export class Channel {
  readonly endpoint: Endpoint;
  /** What the server said of itself, once it has answered. */
  server: { readonly version: string; readonly sessionId: string } | undefined;
  readonly #requests: Requests;
  #greeting: Promise<void> | undefined;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
    this.#requests = new Requests(endpoint);
  }

  get sessionId(): string {
    return this.#requests.sessionId;
  }

  /** Reaches the server, unless that has been done. */
  open(): Promise<void> {
    return (this.#greeting ??= this.#greet().catch((error: unknown) => {
      this.#greeting = undefined;
      throw error;
    }));
  }

  /** Whether the server is this release of Spark, or a later one. */
  async isAtLeast(major: number, minor: number): Promise<boolean> {
    await this.open();
    return isAtLeast(this.server!.version, major, minor);
  }

  /** A request that is safe to repeat. */
  async ask(method: string, request: Message): Promise<Message> {
    const signal = stopSignal();
    await this.open();
    return this.#requests.ask(method, request, signal);
  }

  /** Runs a plan, at most once. If the responses are left early, the server's job is ended. */
  async *execute(plan: Message, signal = stopSignal()): AsyncGenerator<Message> {
    await this.open();
    yield* new Execution(this.#requests, plan, signal).responses();
  }

  /** Gives the session a file, under a name that comes from its bytes. */
  async addFile(name: string, bytes: Uint8Array): Promise<void> {
    const signal = stopSignal();
    await this.open();
    await this.#requests.retrying(signal, () =>
      this.#upload(`files/${name}`, bytes, signal).catch((error: unknown) => {
        // An earlier try arrived, and only its answer was lost.
        if (!(isCallError(error) && /ARTIFACT_ALREADY_EXISTS|Duplicate Artifact/.test(error.details))) throw error;
      }),
    );
  }

  /** Puts bytes in the session's cache, unless they are there, and gives the hash by which a plan names them. */
  async cache(bytes: Uint8Array): Promise<string> {
    const signal = stopSignal();
    await this.open();
    const hash = createHash('sha256').update(bytes).digest('hex');
    const name = `cache/${hash}`;
    await this.#requests.retrying(signal, async () => {
      const { statuses } = await this.#requests.askOnce('ArtifactStatus', { names: [name] }, signal);
      if (!statuses?.[name]?.exists) await this.#upload(name, bytes, signal);
    });
    return hash;
  }

  /** For a session that is ending: requests that wait for the server fail, and later ones get a single try. */
  stopRetrying(): void {
    this.#requests.stopRetrying();
  }

  /** Frees the session on the server, with its views, uploads and models. */
  async close(): Promise<void> {
    if (this.server) await this.#requests.tellOnce('ReleaseSession', {});
    this.#requests.close();
  }

  async #greet(): Promise<void> {
    const request = { sparkVersion: {} };
    const response = await this.#requests.ask('AnalyzePlan', request, stopSignal(), GREETING_MILLISECONDS);
    const { version } = response.sparkVersion;
    if (!isAtLeast(version, 4, 0))
      throw new SparkError(
        'CONNECT.UNSUPPORTED_VERSION',
        `The server at ${this.endpoint.address} runs Spark ${version}, and typespark needs Spark 4.0 or later.`,
      );
    this.server = { version, sessionId: response.serverSideSessionId };
    this.#requests.serverSessionId = response.serverSideSessionId;
  }

  async #upload(name: string, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const { artifacts } = await this.#requests.sendOnce('AddArtifacts', chunksOf(name, bytes), signal);
    if (!artifacts?.[0].isCrcSuccessful)
      throw new SparkError('CONNECT.UNAVAILABLE', 'An upload to the cluster was damaged on its way. Try again.');
  }
}
