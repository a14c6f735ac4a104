import { setTimeout as sleep } from 'node:timers/promises';
import type { CommMessage } from '../../display/comms.js';
import type { SessionSettings } from '../../magics/magic.js';
import type { Language } from './language.js';
import { SessionChild } from './session-child.js';
import type {
  Cell,
  CellEnd,
  CellError,
  CellOutput,
  Question,
  Questions,
  Reply,
  Request,
  SessionEvent,
  SqlCatalog,
} from '../session/messages.js';

/** A cell that Stop has not ended by now is blocked outside JavaScript, most likely on a command. */
const SIGNAL_AFTER_MILLISECONDS = 500;
/** A cell that is still running by now can be ended only with its session. */
const STUCK_AFTER_MILLISECONDS = 3000;
/** Completion waits this long for a busy session, and then uses the tables that it last heard of. */
const CATALOG_MILLISECONDS = 700;
const MOST_LOST_NAMES = 20;
const NO_CATALOG: SqlCatalog = { tables: [], functions: [] };

/** What the session needs of the notebook. */
export interface FrontEnd {
  output(cellId: number, output: CellOutput, size: number): void;
  input(request: Parameters<Questions['input']>[0]): Promise<string>;
  sessionLost(): void;
}

function lostSession(how: string, names: readonly string[]): CellError {
  const more = names.length > MOST_LOST_NAMES ? ` and ${names.length - MOST_LOST_NAMES} more` : '';
  const listed = names.length > 0 ? ` (${names.slice(0, MOST_LOST_NAMES).join(', ')}${more})` : '';
  const evalue = `The session process ${how}. Its variables${listed}, imports and views are lost, and a fresh session has started.`;
  return { ename: 'SessionLost', evalue, traceback: [`\x1b[31mSessionLost\x1b[0m: ${evalue}`] };
}

/** The supervisor's hold on the process that runs cells. It starts another when one is lost. */
export class SessionProcess {
  readonly #folder = process.cwd();
  readonly #frontEnd: FrontEnd;
  readonly #language: () => Promise<Language>;
  readonly #waiting = new Map<number, (result: unknown) => void>();
  #child: SessionChild | undefined;
  #nextId = 0;
  #lastCellId = 0;
  #running: { cellId: number; stopTimers: NodeJS.Timeout[]; isStuck: boolean; wasEnded: boolean } | undefined;
  #settings: SessionSettings | undefined;
  #catalog = NO_CATALOG;
  #loss: { how: string; error: CellError; isReported: boolean } | undefined;
  #stopped: Promise<void> | undefined;

  constructor(frontEnd: FrontEnd, language: () => Promise<Language>) {
    this.#frontEnd = frontEnd;
    this.#language = language;
    this.#child = this.#start();
  }

  /** `isSeen` says whether the user sees the cell's output. */
  async execute(cell: Cell, isSeen: boolean): Promise<CellEnd> {
    this.#lastCellId = cell.cellId;
    if (isSeen && this.#loss?.isReported === false) {
      this.#loss.isReported = true;
      this.#warn(`Before this cell: ${this.#loss.error.evalue}`);
    }
    const running = (this.#running = { cellId: cell.cellId, stopTimers: [], isStuck: false, wasEnded: false });
    const end = (await this.#request({ topic: 'execute', request: cell })) as CellEnd | undefined;
    running.stopTimers.forEach(clearTimeout);
    this.#running = undefined;
    if (end) return end;
    this.#loss!.isReported = isSeen;
    return { error: this.#loss!.error };
  }

  async comm(cellId: number, message: CommMessage): Promise<void> {
    await this.#request({ topic: 'comm', request: { cellId, message } });
  }

  async catalog(text: string): Promise<SqlCatalog> {
    const asked = this.#request({ topic: 'catalog', request: { text } }).then((catalog) => {
      this.#catalog = (catalog as SqlCatalog | undefined) ?? NO_CATALOG;
    });
    await Promise.race([asked, sleep(CATALOG_MILLISECONDS, undefined, { ref: false })]);
    return this.#catalog;
  }

  interrupt(): void {
    const [running, child] = [this.#running, this.#child];
    if (!running || !child) return;
    if (running.isStuck) {
      running.wasEnded = true;
      return child.kill();
    }
    if (running.stopTimers.length > 0) return;
    child.requestStop(running.cellId);
    running.stopTimers.push(
      setTimeout(() => child.interruptCommands(), SIGNAL_AFTER_MILLISECONDS),
      setTimeout(() => {
        running.isStuck = true;
        this.#warn(
          'This cell is in native code, which cannot be stopped. Wait for it, or press Stop again to end the session and lose its variables.',
        );
      }, STUCK_AFTER_MILLISECONDS),
    );
  }

  stop(): Promise<void> {
    this.#running?.stopTimers.forEach(clearTimeout);
    // A busy cell would keep the session from leaving its cluster.
    if (this.#running && !this.#stopped) this.#child?.requestStop(this.#running.cellId);
    return (this.#stopped ??= this.#child?.end() ?? Promise.resolve());
  }

  #warn(text: string): void {
    this.#frontEnd.output(this.#lastCellId, { type: 'stream', content: { name: 'stderr', text: `${text}\n` } }, 0);
  }

  /** Gives undefined if the session is lost first. */
  #request(request: Request): Promise<unknown> {
    return new Promise((resolve) => {
      if (this.#stopped) return;
      const id = this.#nextId++;
      this.#waiting.set(id, resolve);
      (this.#child ??= this.#start()).send({ kind: 'request', id, ...request });
    });
  }

  #start(): SessionChild {
    const child = new SessionChild(this.#folder, {
      onOutput: (cellId, output, size) => this.#frontEnd.output(cellId ?? this.#lastCellId, output, size),
      onEvent: (event, reply) => void this.#receive(event, reply),
    });
    if (this.#loss)
      child.send({
        kind: 'restore',
        settings: this.#settings,
        reason: `The process before this one ${this.#loss.how}.`,
      });
    void child.ended.then((how) => this.#afterLoss(how));
    return child;
  }

  /** The next request starts the next process, so one that cannot start is not tried for ever. */
  async #afterLoss(ending: string): Promise<void> {
    if (this.#stopped) return;
    const how = this.#running?.wasEnded ? 'was ended by a second Stop' : ending;
    const names = (await this.#language()).forgetAll();
    this.#child = undefined;
    this.#loss = { how, error: lostSession(how, names), isReported: false };
    this.#frontEnd.sessionLost();
    this.#waiting.forEach((resolve) => resolve(undefined));
    this.#waiting.clear();
  }

  async #receive(event: SessionEvent, reply: (reply: Reply) => void): Promise<void> {
    switch (event.kind) {
      case 'done':
        this.#waiting.get(event.id)?.(event.result);
        return void this.#waiting.delete(event.id);
      case 'configured':
        return void (this.#settings = event.settings);
      case 'question': {
        const { id } = event;
        return this.#answer(event, (answer) => reply({ id, answer })).catch((error: Error) =>
          reply({ id, failure: String(error.message) }),
        );
      }
      default:
        return (await this.#language()).hear(event);
    }
  }

  async #answer(question: Question, reply: (answer: unknown) => void): Promise<void> {
    if (question.topic === 'input') reply(await this.#frontEnd.input(question.request));
    else await (await this.#language()).answer(question, reply);
  }
}
