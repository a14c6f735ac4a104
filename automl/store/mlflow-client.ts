import { setTimeout } from 'node:timers/promises';
import { SparkError } from '../../spark/plan/errors.js';
import { dropBody, proxiedFetch } from '../../spark/storage/stores/http/fetch.js';
import { throughProxy } from '../../spark/storage/stores/http/proxy.js';
import { obeyingRetryAfter } from '../../spark/storage/stores/http/retry-after.js';

const ATTEMPTS = 3;
const CALL_MILLISECONDS = 30_000;
const TRANSFER_MILLISECONDS = 600_000;

export class MlflowError extends Error {
  /** MLflow's `error_code`. */
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(message);
    this.code = code;
  }
}

/** MLflow's REST API. Credentials come from the variables that MLflow's own client reads, or from the URI. */
export class MlflowClient {
  /** With no credentials. */
  readonly address: string;
  readonly #headers: Record<string, string> = {};
  readonly #secrets: string[];

  constructor(uri: string) {
    const url = URL.canParse(uri) ? new URL(uri) : undefined;
    if (!url || !['http:', 'https:'].includes(url.protocol))
      throw new Error(
        'MLFLOW_TRACKING_URI must be the http:// or https:// address of an MLflow server. Unset it to use a folder.',
      );
    this.address = `${url.origin}${url.pathname.replace(/\/+$/, '')}`;
    const { MLFLOW_TRACKING_TOKEN: token, MLFLOW_TRACKING_USERNAME, MLFLOW_TRACKING_PASSWORD } = process.env;
    const user = decodeURIComponent(url.username) || MLFLOW_TRACKING_USERNAME;
    const password = decodeURIComponent(url.password) || MLFLOW_TRACKING_PASSWORD || '';
    const basic = user && Buffer.from(`${user}:${password}`).toString('base64');
    if (basic || token) this.#headers.authorization = basic ? `Basic ${basic}` : `Bearer ${token}`;
    this.#secrets = [basic, token, password].filter((secret): secret is string => Boolean(secret));
  }

  #error(text: string, code?: string): MlflowError {
    const clean = this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
    return new MlflowError(`The MLflow server at ${this.address} ${clean.slice(0, 500)}`, code);
  }

  async #send(method: string, path: string, body?: string | Uint8Array): Promise<Buffer> {
    const isTransfer = path.startsWith('mlflow-artifacts');
    const headers = { ...this.#headers, 'content-type': isTransfer ? 'application/octet-stream' : 'application/json' };
    const url = new URL(this.address);
    const send = (): Promise<Response> =>
      proxiedFetch(`${this.address}/api/2.0/${path}`, {
        method,
        headers,
        body: body as RequestInit['body'],
        signal: AbortSignal.timeout(isTransfer ? TRANSFER_MILLISECONDS : CALL_MILLISECONDS),
      });
    for (let attempt = 1; ; attempt++) {
      let failure: MlflowError;
      // Creating twice would leave two runs or two versions.
      let mayRepeat = !path.endsWith('/create');
      try {
        const response = await obeyingRetryAfter(url.host, send, dropBody);
        const bytes = Buffer.from(await response.arrayBuffer());
        if (response.ok) return bytes;
        const { error_code: code, message = response.statusText } = parsed(bytes) ?? {};
        const advice =
          response.status === 401
            ? ' Set MLFLOW_TRACKING_TOKEN, or MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD.'
            : '';
        failure = this.#error(`answered ${response.status}${throughProxy(url)}: ${message}${advice}`, code);
        mayRepeat = response.status === 429 || (mayRepeat && response.status >= 500);
      } catch (error) {
        if (error instanceof SparkError) throw error;
        const { message, cause, name, code } = error as Error & { cause?: { code?: string }; code?: unknown };
        const reason = typeof code === 'string' ? code : (cause?.code ?? message);
        failure = this.#error(`cannot be reached (${reason}). Check MLFLOW_TRACKING_URI.`);
        if (name === 'TimeoutError') mayRepeat = false;
      }
      if (!mayRepeat || attempt === ATTEMPTS) throw failure;
      await setTimeout(250 * attempt);
    }
  }

  async call<Reply>(method: 'GET' | 'POST', name: string, fields: Record<string, unknown>): Promise<Reply> {
    const bytes = await (method === 'GET'
      ? this.#send(method, `mlflow/${name}?${new URLSearchParams(fields as Record<string, string>)}`)
      : this.#send(method, `mlflow/${name}`, JSON.stringify(fields)));
    const reply = parsed(bytes);
    if (!reply) throw this.#error('did not answer in JSON. Check MLFLOW_TRACKING_URI.');
    return reply as Reply;
  }

  /** Every page of a search. `key` names the list in a reply. */
  async search<Item>(method: 'GET' | 'POST', kind: string, key: string, fields: object): Promise<Item[]> {
    const items: Item[] = [];
    let page: object = {};
    for (;;) {
      const reply = await this.call<Record<string, unknown>>(method, `${kind}/search`, {
        max_results: 1000,
        ...fields,
        ...page,
      });
      items.push(...((reply[key] ?? []) as Item[]));
      if (!reply.next_page_token) return items;
      page = { page_token: reply.next_page_token };
    }
  }

  /** Artifacts go through this server whatever host their URI names, so credentials reach no other. */
  #artifactPath(uri: string): string {
    const path = /^mlflow-artifacts:(?:\/\/[^/]*)?\/(.*)$|^https?:.*\/mlflow-artifacts\/artifacts\/(.*)$/.exec(uri);
    if (!path)
      throw this.#error(
        'does not serve the artifacts of this experiment. Start it with --serve-artifacts, and use a new experiment.',
      );
    return `mlflow-artifacts/artifacts/${path[1] ?? path[2]}`;
  }

  async upload(uri: string, contents: string | Uint8Array): Promise<void> {
    await this.#send('PUT', this.#artifactPath(uri), contents);
  }

  download(uri: string): Promise<Buffer> {
    return this.#send('GET', this.#artifactPath(uri));
  }
}

function parsed(bytes: Buffer): { error_code?: string; message?: string } | undefined {
  try {
    return JSON.parse(bytes.toString()) as object;
  } catch {
    return undefined;
  }
}
