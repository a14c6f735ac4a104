import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { SCRATCH_PREFIX_VARIABLE, removeScratch } from '../spark/storage/scratch.js';
import type { CellCompiler } from './compiler/compiler.js';
import { builtFile } from './installation.js';
import {
  type Cell,
  type CellError,
  type CellOutput,
  EVENT_DESCRIPTOR,
  type SessionCommand,
  type SessionEvent,
} from './session/messages.js';

/** How long a session may take to end by itself before it is killed. */
const EXIT_GRACE_MILLISECONDS = 500;

const NODE_FLAGS = ['--disable-warning=ExperimentalWarning'];

function lostSession(code: number | null, signal: string | null): CellError {
  const evalue = `The session process ended (${signal ?? `exit code ${code}`}). Its variables and views are lost, and a fresh session has started.`;
  return { ename: 'SessionLost', evalue, traceback: [`SessionLost: ${evalue}`] };
}

/** The supervisor's hold on the process that runs cells, and the compiler that knows what those cells declared. */
export class SessionProcess {
  readonly #onOutput: (cellId: number, output: CellOutput) => void;
  readonly #scratchPrefix = `typespark-${randomUUID()}`;
  readonly #compiler: Promise<CellCompiler>;
  #child: ChildProcess;
  #lastCellId = 0;
  #finish: ((error: CellError | undefined) => void) | undefined;
  #stopped: Promise<void> | undefined;

  constructor(onOutput: (cellId: number, output: CellOutput) => void) {
    this.#onOutput = onOutput;
    this.#child = this.#start();
    // TypeScript loads while the session starts, on the other core.
    this.#compiler = import('./compiler/compiler.js').then(({ CellCompiler }) => new CellCompiler(process.cwd()));
  }

  execute(cell: Cell): Promise<CellError | undefined> {
    this.#lastCellId = cell.cellId;
    return new Promise((resolve) => {
      this.#finish = resolve;
      this.#send({ kind: 'execute', cell });
    });
  }

  interrupt(): void {
    this.#send({ kind: 'interrupt' });
  }

  stop(): Promise<void> {
    return (this.#stopped ??= this.#end());
  }

  async #end(): Promise<void> {
    const child = this.#child;
    if (child.exitCode === null && child.signalCode === null) {
      const timer = setTimeout(() => child.kill('SIGKILL'), EXIT_GRACE_MILLISECONDS);
      if (child.connected) child.disconnect();
      await once(child, 'exit');
      clearTimeout(timer);
    }
  }

  #start(): ChildProcess {
    const child = spawn(process.execPath, [...NODE_FLAGS, builtFile('kernel/session/main.js')], {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'ipc'],
      env: { ...process.env, [SCRATCH_PREFIX_VARIABLE]: this.#scratchPrefix },
    });
    for (const name of ['stdout', 'stderr'] as const) {
      child[name]!.setEncoding('utf8').on('data', (text: string) =>
        this.#onOutput(this.#lastCellId, { type: 'stream', content: { name, text } }),
      );
    }
    createInterface({ input: child.stdio[EVENT_DESCRIPTOR] as Readable }).on(
      'line',
      (line) => void this.#receive(JSON.parse(line) as SessionEvent),
    );
    child.on('exit', (code, signal) => void this.#afterExit(child, lostSession(code, signal)));
    return child;
  }

  async #afterExit(child: ChildProcess, error: CellError): Promise<void> {
    removeScratch(this.#scratchPrefix);
    if (this.#stopped) {
      // A process that a cell started may still hold these open, and would keep this one alive.
      for (const stream of child.stdio) stream?.destroy();
      return;
    }
    this.#child = this.#start();
    (await this.#compiler).reset();
    this.#finish?.(error);
  }

  #send(command: SessionCommand): void {
    // A failure means that the process has ended, which its exit event reports.
    this.#child.send(command, () => undefined);
  }

  async #receive(event: SessionEvent): Promise<void> {
    switch (event.kind) {
      case 'output':
        return this.#onOutput(event.cellId, event.output);
      case 'compile':
        return this.#send({
          kind: 'compiled',
          id: event.id,
          result: (await this.#compiler).compile(event.code, event.scope, event.label),
        });
      case 'ran':
        return (await this.#compiler).commit(event.unit, event.declared);
      case 'bound':
        return (await this.#compiler).declare(event.name, event.type, event.scope);
      case 'done':
        return this.#finish?.(event.error);
    }
  }
}
