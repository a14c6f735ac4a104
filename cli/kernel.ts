import { runKernel } from '../kernel/supervisor/supervisor.js';

/** Front ends add arguments of their own, and some put `-f` before the file. */
export async function run(args: string[]): Promise<void> {
  const file =
    args.find((arg) => !arg.startsWith('-')) ??
    args.map((arg) => /^--?(?:f|connection-file)=(.+)/.exec(arg)?.[1]).find(Boolean);
  if (!file) throw new Error('typespark kernel needs the connection file that Jupyter gives it.');
  await runKernel(file);
}
