/** Where a Stop stands, in the memory that the session's main thread shares with its watchdog. */
export const StopState = { heard: 0, asked: 1, terminating: 2 } as const;

/** The global function that the watchdog calls on the main thread just before it ends the running code. */
export const BEFORE_TERMINATION = '__beforeTermination';
