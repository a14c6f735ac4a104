import { setTimeout as delay } from 'node:timers/promises';
import type { ServiceError } from '@grpc/grpc-js';
import { output } from '../../../display/output.js';
import { type Progress, slowProgress } from '../../../display/progress.js';
import type { Endpoint } from '../../plan/endpoint.js';
import { faultText } from './errors.js';
import { retryDelayOf } from './status.js';

/** How long a request is tried again, as in PySpark. */
const RETRY_MILLISECONDS = 600_000;
const FIRST_WAIT_MILLISECONDS = 50;
const BACKOFF_FACTOR = 4;
/** PySpark's waits grow to a minute, which would leave a notebook idle long after the network is back. */
const MAX_WAIT_MILLISECONDS = 5000;
/** Long waits get a random extra, so that a server's clients do not all return at once. */
const JITTER = { fromMilliseconds: 2000, maxMilliseconds: 500 };
const TICK_MILLISECONDS = 250;

/** The waits between the tries of one request, from its first fault until an answer. */
export class Backoff {
  readonly #start = performance.now();
  #wait = FIRST_WAIT_MILLISECONDS;

  get elapsed(): number {
    return performance.now() - this.#start;
  }

  /** The milliseconds until the next try, or undefined when it is time to give up. */
  next(askedDelay = 0): number | undefined {
    if (this.elapsed >= RETRY_MILLISECONDS) return undefined;
    const wait = Math.max(this.#wait, Math.min(askedDelay, RETRY_MILLISECONDS));
    this.#wait = Math.min(this.#wait * BACKOFF_FACTOR, MAX_WAIT_MILLISECONDS);
    return wait < JITTER.fromMilliseconds ? wait : wait + Math.random() * JITTER.maxMilliseconds;
  }
}

interface Outage {
  readonly backoff: Backoff;
  readonly bar: Progress;
  readonly ticker: NodeJS.Timeout;
  label: string;
  isTold: boolean;
}

/** Waits out the faults of a request that the user is waiting for, and shows why. */
export class Retries {
  readonly #endpoint: Endpoint;
  readonly #signals: AbortSignal[];
  #outage: Outage | undefined;

  /** Any of the `signals` ends a wait. */
  constructor(endpoint: Endpoint, signals: AbortSignal[]) {
    this.#endpoint = endpoint;
    this.#signals = signals;
  }

  /** Waits until the next try is due. False means that there is to be none. */
  async wait(fault: ServiceError): Promise<boolean> {
    const signal = AbortSignal.any(this.#signals);
    if (signal.aborted) return false;
    const outage = (this.#outage ??= this.#begin());
    const milliseconds = outage.backoff.next(retryDelayOf(fault));
    if (milliseconds === undefined) return false;
    outage.label = `Waiting up to ten minutes for Spark at ${this.#endpoint.address} (${faultText(fault, this.#endpoint)})`;
    // A script has no bar, and would seem to hang.
    if (!output().isLive && !outage.isTold && milliseconds >= JITTER.fromMilliseconds) {
      output().notice(`${outage.label}.`);
      outage.isTold = true;
    }
    return delay(milliseconds, true, { signal }).catch(() => false);
  }

  /** Removes the bar. A later fault gets the whole time again. */
  reset(): void {
    clearInterval(this.#outage?.ticker);
    this.#outage?.bar.done();
    this.#outage = undefined;
  }

  #begin(): Outage {
    const bar = slowProgress('');
    const ticker = setInterval(() => bar.update(undefined, this.#outage?.label), TICK_MILLISECONDS);
    return { backoff: new Backoff(), bar, ticker, label: '', isTold: false };
  }
}
