import { type CellRun, callingRun } from './cell-run.js';

type Timer = NodeJS.Timeout | NodeJS.Immediate;
type Callback = (this: unknown, ...args: unknown[]) => unknown;

const KINDS = [
  ['setTimeout', 'clearTimeout'],
  ['setInterval', 'clearInterval'],
  ['setImmediate', 'clearImmediate'],
] as const;

const pending = new Map<Timer, { readonly run: CellRun; readonly clear: (timer: never) => void }>();

/** Remembers which cell set each timer. */
export function trackTimers(): void {
  for (const [setName, clearName] of KINDS) {
    const set = globalThis[setName];
    const clear: (timer: never) => void = globalThis[clearName];
    const trackedSet = new Proxy(set, {
      apply(target, self, [callback, ...rest]: [Callback, ...unknown[]]): Timer {
        const run = callingRun();
        if (!run || typeof callback !== 'function') return Reflect.apply(target, self, [callback, ...rest]) as Timer;
        function once(this: unknown, ...args: unknown[]): unknown {
          pending.delete(timer);
          return callback.apply(this, args);
        }
        const timer = Reflect.apply(target, self, [setName === 'setInterval' ? callback : once, ...rest]) as Timer;
        pending.set(timer, { run, clear });
        return timer;
      },
    });
    const trackedClear = (timer: never): void => {
      pending.delete(timer);
      clear(timer);
    };
    Object.assign(globalThis, { [setName]: trackedSet, [clearName]: trackedClear });
  }
}

/** Cancels some cells' timers. One that keeps no process alive is a library's housekeeping, and is left. */
export function cancelTimers(belongs: (run: CellRun) => boolean): void {
  for (const [timer, { run, clear }] of pending) {
    if (!belongs(run) || !timer.hasRef()) continue;
    pending.delete(timer);
    clear(timer as never);
  }
}
