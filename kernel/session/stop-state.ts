/** The places in the memory that the session's main thread shares with its watchdog. */
export const [STOP, HANDSHAKE] = [0, 1];

/** Where a Stop stands. */
export const StopState = { heard: 0, asked: 1, terminating: 2 } as const;

/** Whether the main thread is at a point where its code can be ended. It stays at a safe one until that is `posted`. */
export const Handshake = { asked: 0, unsafe: 1, safe: 2, posted: 3 } as const;

/** The global function that the watchdog calls on the main thread just before it ends the running code. */
export const BEFORE_TERMINATION = '__beforeTermination';
