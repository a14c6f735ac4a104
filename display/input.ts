import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';

type Reader = (prompt: string, isPassword: boolean) => Promise<string>;

const ENDED = 'The input ended before a line was read.';

let pipedLines: AsyncIterator<string> | undefined;

/** A pipe hands over many lines at once, so one reader serves every call. */
async function readFromPipe(prompt: string): Promise<string> {
  process.stdout.write(prompt);
  pipedLines ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  // A file has neither method, and keeps nothing alive.
  process.stdin.ref?.();
  const line = await pipedLines.next();
  process.stdin.unref?.();
  if (line.done) throw new Error(ENDED);
  return line.value;
}

async function readFromTerminal(prompt: string, isPassword: boolean): Promise<string> {
  if (!process.stdin.isTTY) return readFromPipe(prompt);
  const hidden = new Writable({ write: (_chunk, _encoding, done) => done() });
  if (isPassword) process.stdout.write(prompt);
  const lines = createInterface({ input: process.stdin, output: isPassword ? hidden : process.stdout, terminal: true });
  try {
    return await new Promise((resolve, reject) => {
      lines.once('close', () => reject(new Error(ENDED)));
      lines.question(prompt).then(resolve, reject);
    });
  } finally {
    lines.close();
    if (isPassword) process.stdout.write('\n');
  }
}

let read: Reader = readFromTerminal;

/** Asks the user for a line of text. With `password`, what is typed is hidden. */
export function input(prompt = '', options: { password?: boolean } = {}): Promise<string> {
  return read(String(prompt), options.password === true);
}

export function setInput(replacement: Reader): void {
  read = replacement;
}
