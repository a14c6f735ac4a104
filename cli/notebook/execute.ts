import { once } from 'node:events';
import { type Execution, type NotebookOutput, executeCell } from '../../kernel/client/execute.js';
import { launchKernel } from '../../kernel/client/launch.js';
import { type Cell, type Notebook, hasTag, isCode, textOf } from './file.js';

interface Watcher {
  onStart(cell: Cell, number: number, count: number): void;
  onEnd(cell: Cell, seconds: number): void;
}

/** Where and why a run ended early. */
export interface Failure {
  readonly number: number;
  readonly count: number;
  readonly traceback: string;
}

function errorOutput(ename: string, evalue: string): NotebookOutput {
  return { output_type: 'error', ename, evalue, traceback: [`${ename}: ${evalue}`] };
}

/** Runs the code cells in order, and gives each its outputs. It stops at the first that fails, or at `signal`. */
export async function executeNotebook(
  notebook: Notebook,
  folder: string,
  watcher: Watcher,
  signal: AbortSignal,
): Promise<Failure | undefined> {
  const code = notebook.cells.filter((cell) => isCode(cell) && !hasTag(cell, 'skip-execution'));
  // An output of an earlier run must not pass for one of this run.
  for (const cell of code) Object.assign(cell, { outputs: [], execution_count: null });
  const cells = code.filter(({ source }) => textOf(source).trim() !== '');
  // @jupyterlab/services reports its connection there, which would mix with the notebook's output.
  console.debug = () => undefined;
  const env = { ...process.env, TYPESPARK_KERNEL_NAME: notebook.metadata.kernelspec?.name ?? 'typespark' };
  const { kernel, process: child, control, shutDown } = await launchKernel({ cwd: folder, env });
  const ended = once(child, 'exit').then(() => undefined);
  signal.addEventListener('abort', () => void control('interrupt_request').catch(() => undefined));
  const displays = new Map<string | undefined, NotebookOutput>();
  // An update of an earlier cell's output reaches no cell's own listener.
  kernel.iopubMessage.connect((_, { header, content }) => {
    const { transient, ...fields } = content as { transient?: { display_id?: string } };
    if (header.msg_type === 'update_display_data') Object.assign(displays.get(transient?.display_id) ?? {}, fields);
  });
  try {
    notebook.metadata.language_info = (await kernel.info).language_info;
    for (const [index, cell] of cells.entries()) {
      const failure = (traceback: string): Failure => ({ number: index + 1, count: cells.length, traceback });
      if (signal.aborted) return failure('The run was stopped.');
      watcher.onStart(cell, index + 1, cells.length);
      const start = performance.now();
      const request = { code: textOf(cell.source), allow_stdin: false, stop_on_error: false };
      const done: Execution | undefined = await Promise.race([executeCell(kernel, request, displays), ended]);
      cell.outputs = done?.outputs ?? [errorOutput('KernelError', 'The kernel ended while this cell ran.')];
      cell.execution_count = done?.reply.execution_count ?? null;
      watcher.onEnd(cell, (performance.now() - start) / 1000);
      if (done?.reply.status === 'ok' || (done && hasTag(cell, 'raises-exception') && !signal.aborted)) continue;
      const error = cell.outputs.findLast(({ output_type }) => output_type === 'error');
      return failure(((error?.traceback ?? []) as string[]).join('\n'));
    }
    return undefined;
  } finally {
    await shutDown();
  }
}
