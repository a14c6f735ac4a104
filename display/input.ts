import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';

type Reader = (prompt: string, isPassword: boolean) => Promise<string>;

async function readFromTerminal(prompt: string, isPassword: boolean): Promise<string> {
  const hidden = new Writable({ write: (_chunk, _encoding, done) => done() });
  if (isPassword) process.stdout.write(prompt);
  const lines = createInterface({
    input: process.stdin,
    output: isPassword ? hidden : process.stdout,
    terminal: process.stdin.isTTY,
  });
  try {
    return await new Promise((resolve, reject) => {
      lines.once('close', () => setImmediate(reject, new Error('The input ended before a line was read.')));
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
