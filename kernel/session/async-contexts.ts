// Code that Stop ends never leaves the async contexts that it had entered. While any async hook is on, Node aborts
// when it finds them, and before Node 24 AsyncLocalStorage is such a hook. So the hooks are off until they are gone.
import { type AsyncHook, createHook } from 'node:async_hooks';

const MOST_FRAMES = 50;

const hookMethods = Object.getPrototypeOf(createHook({})) as AsyncHook;
const { enable, disable } = hookMethods;
const enabledHooks = new Set<AsyncHook>();
let isSuspended = false;

/** Thrown on purpose, and no fault. */
export const UNWINDING = new Error('Stop is clearing the async contexts of the code that it ended.');

/** Node does not list the hooks that are on, so this must run before any is. */
export function trackAsyncHooks(): void {
  hookMethods.enable = function (this: AsyncHook) {
    enabledHooks.add(this);
    return isSuspended ? this : enable.call(this);
  };
  hookMethods.disable = function (this: AsyncHook) {
    enabledHooks.delete(this);
    return disable.call(this);
  };
}

/** While it calls a hook Node puts off any change to the hooks, and for good if that call never returns. */
export function isInAsyncHook(): boolean {
  if (enabledHooks.size === 0) return false;
  const { stackTraceLimit, prepareStackTrace } = Error;
  Error.stackTraceLimit = MOST_FRAMES;
  Error.prepareStackTrace = (_, frames) =>
    frames.some(
      (frame) =>
        frame.getFileName() === 'node:internal/async_hooks' && frame.getFunctionName() !== 'callbackTrampoline',
    );
  const isInHook: unknown = new Error().stack;
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  return isInHook === true;
}

export function suspendAsyncHooks(): void {
  isSuspended = true;
  enabledHooks.forEach((hook) => disable.call(hook));
}

/** An uncaught exception is the one public way to make Node forget the contexts. No promise runs before `then`. */
export function resumeAsyncHooks(then: () => void): void {
  if (!isSuspended) return then();
  process.nextTick(() => {
    process.once('uncaughtExceptionMonitor', () => {
      isSuspended = false;
      enabledHooks.forEach((hook) => enable.call(hook));
      then();
    });
    try {
      // This keeps it from the user's listeners, which may end the process.
      process.setUncaughtExceptionCaptureCallback(() => process.setUncaughtExceptionCaptureCallback(null));
    } catch {
      // The domain module holds that place.
    }
    throw UNWINDING;
  });
}
