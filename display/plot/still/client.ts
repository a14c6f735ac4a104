import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Figure } from '../figure.js';

export interface Request {
  readonly id: number;
  readonly figure: Figure;
  readonly format: 'png' | 'svg';
}

export interface Still {
  readonly bytes: Uint8Array;
  /** The characters of the chart that no font had. */
  readonly missing: string;
}

export type Reply = { readonly id: number } & (Still | { readonly error: string });

const waiting = new Map<number, { resolve(still: Still): void; reject(error: Error): void }>();
let worker: Worker | undefined;
let nextId = 0;

/** Starts the thread that draws still images. It takes about a second to load, so a kernel may call this early. */
export function startRenderer(): Worker {
  if (worker) return worker;
  const thread = new Worker(createRequire(import.meta.url).resolve('#built/display/plot/still/worker.js'), {
    execArgv: [],
  });
  thread.on('message', (reply: Reply) => {
    const request = waiting.get(reply.id)!;
    waiting.delete(reply.id);
    if (waiting.size === 0) thread.unref();
    if ('bytes' in reply) request.resolve(reply);
    else request.reject(new Error(`The chart could not be drawn: ${reply.error}`));
  });
  thread.on('error', (error) => {
    worker = undefined;
    waiting.forEach((request) => request.reject(error));
    waiting.clear();
  });
  thread.unref();
  return (worker = thread);
}

export function renderStill(figure: Figure, format: Request['format']): Promise<Still> {
  const thread = startRenderer();
  const request: Request = { id: nextId++, figure, format };
  thread.ref();
  return new Promise((resolve, reject) => {
    waiting.set(request.id, { resolve, reject });
    thread.postMessage(request);
  });
}
