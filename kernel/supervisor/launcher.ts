import { isAlive } from '../../spark/storage/processes.js';

const CHECK_MILLISECONDS = 1000;

/** Calls `onGone` once the front end that started this kernel has ended. One that is to outlive it is not told of it. */
export function watchLauncher(onGone: () => void): void {
  const named = Number(process.env.JPY_PARENT_PID);
  if (!(named > 0)) return;
  const parent = process.ppid;
  // A wrapper such as `conda run` may stand between. On Windows the number is a handle, and in a container a stranger.
  const watched = process.platform !== 'win32' && isAlive(named) ? [parent, named] : [parent];
  const timer = setInterval(() => {
    // An orphan gets a new parent.
    if (process.ppid === parent && watched.every(isAlive)) return;
    clearInterval(timer);
    onGone();
  }, CHECK_MILLISECONDS).unref();
}
