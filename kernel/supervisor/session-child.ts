import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Duplex, Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { endProcessGroup } from '../../magics/process-tree.js';
import { SCRATCH_PREFIX_VARIABLE, removeScratch } from '../../spark/storage/scratch.js';
import { builtFile } from '../installation.js';
import {
  BLOCKING_DESCRIPTOR,
  type CellOutput,
  EVENT_DESCRIPTOR,
  type Reply,
  STOP_DESCRIPTOR,
  type SessionCommand,
  type SessionEvent,
} from '../session/messages.js';
import { FrameReader } from '../session/output-frames.js';

/** How long the pipes may take to empty. */
const GRACE_MILLISECONDS = 500;
/** How long the process may take to leave its cluster and end. Jupyter waits 2.5 seconds for the whole kernel. */
const SHUTDOWN_MILLISECONDS = 1500;
/** An event stops waiting for the output before it after this long: a cell may have closed a pipe. */
const MARK_MILLISECONDS = 2000;
const IS_WINDOWS = process.platform === 'win32';
const OUT_OF_MEMORY = /\s*<--- Last few GCs --->|FATAL ERROR: .*(out of memory|Allocation failed)/;

/** Node aborts when code is ended in the middle of a callback, unless its checks of async hooks are off. */
const NODE_FLAGS = ['--disable-warning=ExperimentalWarning', '--no-force-async-hooks-checks'];

export interface ChildListener {
  /** `cellId` is undefined for what a child process or native code wrote. `size` is the output's length as JSON. */
  onOutput(cellId: number | undefined, output: CellOutput, size: number): void;
  /** `reply` sends the answer to a question. */
  onEvent(event: SessionEvent, reply: (reply: Reply) => void): void;
}

function parsed<Value>(json: string): Value | undefined {
  try {
    return json === '' ? undefined : (JSON.parse(json) as Value);
  } catch {
    // Stop cut it short.
    return undefined;
  }
}

function readEvents(input: Readable, onEvent: (event: SessionEvent) => void): void {
  createInterface({ input })
    .on('line', (line) => {
      const event = parsed<SessionEvent>(line);
      if (event) onEvent(event);
    })
    .on('error', () => undefined);
}

/** One session process, and the pipes to it. It leads a process group, so that what its cells start ends with it. */
export class SessionChild {
  /** Resolves, with how it ended, once its output has been read. */
  readonly ended: Promise<string>;
  readonly #listener: ChildListener;
  readonly #process: ChildProcess;
  readonly #scratchPrefix = `typespark-${randomUUID()}`;
  readonly #marks = { stdout: 0, stderr: 0 };
  readonly #heldEvents = new Map<SessionEvent, NodeJS.Timeout>();
  #ranOutOfMemory = false;

  constructor(folder: string, listener: ChildListener) {
    this.#listener = listener;
    this.#process = spawn(process.execPath, [...NODE_FLAGS, builtFile('kernel/session/main.js')], {
      cwd: folder,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe', 'pipe', 'ipc'],
      env: { ...process.env, JPY_PARENT_PID: undefined, [SCRATCH_PREFIX_VARIABLE]: this.#scratchPrefix },
      detached: !IS_WINDOWS,
      windowsHide: true,
    });
    // A failure to write means that the process has ended, which `ended` reports.
    for (const stream of this.#process.stdio) stream?.on('error', () => undefined);
    this.#readOutput('stdout');
    this.#readOutput('stderr');
    readEvents(this.#process.stdio[EVENT_DESCRIPTOR] as Readable, (event) => this.#receive(event));
    const blocking = this.#process.stdio.at(BLOCKING_DESCRIPTOR) as Duplex;
    readEvents(blocking, (event) =>
      listener.onEvent(event, (reply) => blocking.write(`${reply.id} ${JSON.stringify(reply)}\n`)),
    );
    this.ended = this.#watch();
  }

  send(command: SessionCommand): void {
    this.#process.send(command, () => undefined);
  }

  requestStop(cellId: number): void {
    (this.#process.stdio[STOP_DESCRIPTOR] as Writable).write(`${cellId}\n`);
  }

  /** Sends SIGINT to the process and all that it started. Windows has no such signal. */
  interruptCommands(): void {
    try {
      if (!IS_WINDOWS) process.kill(-this.#process.pid!, 'SIGINT');
    } catch {
      // They have all ended.
    }
  }

  /** Ends the process and all that it started. */
  kill(): void {
    const { pid, exitCode, signalCode } = this.#process;
    // Windows soon gives the id of a process that has ended to another.
    if (pid !== undefined && (!IS_WINDOWS || (exitCode ?? signalCode) === null)) endProcessGroup(pid);
  }

  async end(): Promise<void> {
    const timer = setTimeout(() => this.kill(), SHUTDOWN_MILLISECONDS);
    this.send({ kind: 'shutDown' });
    await this.ended;
    clearTimeout(timer);
  }

  async #watch(): Promise<string> {
    const closed = once(this.#process, 'close').catch(() => undefined);
    const how = await once(this.#process, 'exit').then(
      ([code, signal]) => (signal ? `was ended by ${signal}` : `ended with exit code ${code}`),
      ({ message }: Error) => `could not start (${message})`,
    );
    this.kill();
    await Promise.race([closed, sleep(GRACE_MILLISECONDS, undefined, { ref: false })]);
    for (const stream of this.#process.stdio) stream?.destroy();
    [...this.#heldEvents.keys()].forEach((event) => this.#release(event));
    removeScratch(this.#scratchPrefix);
    if (this.#ranOutOfMemory) return 'ran out of memory (NODE_OPTIONS=--max-old-space-size=MEGABYTES raises the limit)';
    return how.replace('SIGKILL', 'SIGKILL, which the system sends when memory runs out');
  }

  #readOutput(name: 'stdout' | 'stderr'): void {
    const reader = new FrameReader({
      onText: (text) => {
        // V8's report of its own death would bury the error that says what was lost.
        const report = name === 'stderr' ? OUT_OF_MEMORY.exec(text) : null;
        const isHidden = name === 'stderr' && this.#ranOutOfMemory;
        this.#ranOutOfMemory ||= report !== null;
        if (!isHidden && report?.index !== 0)
          this.#listener.onOutput(
            undefined,
            { type: 'stream', content: { name, text: text.slice(0, report?.index) } },
            text.length,
          );
      },
      onMessage: (json) => {
        const message = parsed<[number, CellOutput]>(json);
        if (message) this.#listener.onOutput(...message, json.length);
      },
      onMark: () => {
        // The process lives on, so it was one of its children that ran out.
        if (name === 'stderr') this.#ranOutOfMemory = false;
        this.#marks[name]++;
        for (const event of this.#heldEvents.keys()) if (this.#isDue(event)) this.#release(event);
      },
    });
    this.#process[name]!.on('data', (chunk: Buffer) => reader.read(chunk));
  }

  #isDue({ afterMarks = 0 }: SessionEvent): boolean {
    return afterMarks <= Math.min(this.#marks.stdout, this.#marks.stderr);
  }

  #deliver(event: SessionEvent): void {
    this.#listener.onEvent(event, (reply) => this.send({ kind: 'answer', ...reply }));
  }

  #receive(event: SessionEvent): void {
    if (this.#isDue(event)) return this.#deliver(event);
    // After a long type check the timer is due before the pipes have been read, so they get one more turn.
    this.#heldEvents.set(
      event,
      setTimeout(() => setImmediate(() => this.#release(event)), MARK_MILLISECONDS),
    );
  }

  #release(event: SessionEvent): void {
    clearTimeout(this.#heldEvents.get(event));
    if (this.#heldEvents.delete(event)) this.#deliver(event);
  }
}
