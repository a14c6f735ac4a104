/** Steps that each request to a container goes through. */
import type { IncomingMessage } from 'node:http';
import type { PipelinePolicy, PipelineRequest, PipelineResponse, SendRequest } from '@azure/core-rest-pipeline';
import { SparkError } from '../../../plan/errors.js';
import { obeyingRetryAfter } from '../http/retry-after.js';
import type { TokenProvider } from './entra-providers.js';
import { accessToken, forgetToken } from './entra-tokens.js';

const dropBody = ({ readableStreamBody }: PipelineResponse): unknown =>
  (readableStreamBody as IncomingMessage | undefined)?.destroy();

/** The SDK's own retries pay no heed to the header. */
export const retryAfterPolicy: PipelinePolicy = {
  name: 'retryAfter',
  sendRequest: (request, next) => obeyingRetryAfter(new URL(request.url).host, () => next(request), dropBody),
};

async function sendWithToken(
  provider: TokenProvider,
  request: PipelineRequest,
  next: SendRequest,
): Promise<PipelineResponse> {
  request.headers.set('authorization', `Bearer ${await accessToken(provider)}`);
  const response = await next(request);
  if (isDenied(response)) forgetToken(provider);
  return response;
}

const isDenied = ({ status }: PipelineResponse): boolean => status === 401 || status === 403;

export function entraPolicy(provider: TokenProvider): PipelinePolicy {
  return {
    name: 'entra',
    async sendRequest(request, next) {
      const response = await sendWithToken(provider, request, next);
      if (response.status !== 401) return response;
      // The token may have been revoked, or have expired by the server's clock.
      dropBody(response);
      return sendWithToken(provider, request, next);
    },
  };
}

/** Azure's answers to an anonymous request for what is not public. A blob that is missing has a code of its own. */
function wantsCredentials(response: PipelineResponse): boolean {
  const code = response.headers.get('x-ms-error-code') ?? '';
  return isDenied(response) || ['ResourceNotFound', 'PublicAccessNotPermitted'].includes(code);
}

/** Sends requests anonymously until one is refused, so that a public container never waits for a login. */
export class LoginOnDemandPolicy implements PipelinePolicy {
  readonly name = 'loginOnDemand';
  /** Why there was no login to use. */
  failure: SparkError | undefined;
  hasSignedIn = false;
  readonly #entra: PipelinePolicy;
  #isPrivate = false;

  constructor(provider: TokenProvider) {
    this.#entra = entraPolicy(provider);
  }

  async sendRequest(request: PipelineRequest, next: SendRequest): Promise<PipelineResponse> {
    if (this.#isPrivate) return this.#entra.sendRequest(request, next);
    request.headers.delete('authorization');
    const anonymous = await next(request);
    if (!wantsCredentials(anonymous) || this.failure) return anonymous;
    try {
      const response = await this.#entra.sendRequest(request, next);
      dropBody(anonymous);
      this.hasSignedIn = true;
      // A login with no role here must not cost the user what is public.
      this.#isPrivate ||= !isDenied(response);
      return response;
    } catch (error) {
      if (!(error instanceof SparkError) || error.condition !== 'STORAGE_ACCESS_DENIED') throw error;
      this.failure = error;
      return anonymous;
    }
  }
}
