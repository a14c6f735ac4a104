import { SILENT, toBundle } from '../../display/bundle.js';
import { captureOutput, drainOutput, emit, runAsCell } from './cell-output.js';
import { sendEvent } from './channel.js';
import { SessionHost } from './host.js';
import type { Cell, CellError, SessionCommand } from './messages.js';
import { describeError } from './traceback.js';

const host = new SessionHost();
let stopCell: (() => void) | undefined;

async function showResult({ code, executionCount }: Cell): Promise<void> {
  host.label = `In[${executionCount}]`;
  const outcome = await host.runText(code, 'session');
  if (!outcome || Object.hasOwn(Object(outcome.value) as object, SILENT)) return;
  const data = await toBundle(outcome.value);
  if (Object.keys(data).length > 0)
    emit({ type: 'execute_result', content: { data, metadata: {}, execution_count: executionCount } });
}

async function execute(cell: Cell): Promise<void> {
  const stopped = new Promise<CellError>((resolve) => {
    stopCell = () =>
      resolve({
        ename: 'Interrupted',
        evalue: 'The cell was stopped.',
        traceback: ['Interrupted: The cell was stopped.'],
      });
  });
  const error = await Promise.race([
    runAsCell(cell.cellId, () => showResult(cell)).then(() => undefined, describeError),
    stopped,
  ]);
  await drainOutput();
  sendEvent({ kind: 'done', error });
}

function reportStray(error: unknown): void {
  emit({
    type: 'stream',
    content: { name: 'stderr', text: `Uncaught ${describeError(error).traceback.join('\n')}\n` },
  });
}

Error.stackTraceLimit = 50;
captureOutput();
process.on('uncaughtException', reportStray);
process.on('unhandledRejection', reportStray);
// Jupyter may signal the whole process group. The supervisor decides what Stop does.
process.on('SIGINT', () => undefined);
process.on('disconnect', () => process.exit(0));
process.on('message', (command: SessionCommand) => {
  if (command.kind === 'execute') void execute(command.cell);
  else if (command.kind === 'compiled') host.receiveCompiled(command.id, command.result);
  else stopCell?.();
});
