import { receiveComm } from '../../display/comms.js';
import { endProcessTree } from '../../magics/process-tree.js';
import { UNWINDING } from './async-contexts.js';
import { captureOutput, drainOutput, print } from './cell-output.js';
import { CellRun, Interrupted, callingRun, watchForStop } from './cell-run.js';
import { receiveAnswer, sendAfterOutput, sendEvent } from './channel.js';
import { execute, prepareWith, stopCell } from './execute.js';
import { startChartRenderer } from './head-start.js';
import type { Request, SessionCommand } from './messages.js';
import { sparkSessions } from './spark-sessions.js';
import { listenForStop } from './stop-requests.js';
import { trackTimers } from './timers.js';
import { describeError, mapStacks } from './traceback.js';

function reportStray(error: unknown): void {
  // What a stopped cell had started fails in many ways, and none is news.
  if (error instanceof Interrupted || error === UNWINDING || callingRun()?.signal.aborted) return;
  print('stderr', `Uncaught ${describeError(error).traceback.join('\n')}\n`);
}

function serve({ topic, request }: Request, id: number): void {
  switch (topic) {
    case 'execute':
      return execute(request, (result) => {
        sendAfterOutput({ kind: 'done', id, result });
        // A notebook that uses Spark is likely to draw before long.
        if (sparkSessions.isUsed) startChartRenderer();
      });
    case 'comm': {
      const run = new CellRun(request.cellId, '');
      return void run.enter(async () => {
        await Promise.resolve(request.message).then(receiveComm).catch(reportStray);
        await drainOutput(run);
        sendAfterOutput({ kind: 'done', id, result: undefined });
      });
    }
    case 'catalog':
      return void sparkSessions
        .catalog(request.text)
        .catch(() => undefined)
        .then((result) => sendEvent({ kind: 'done', id, result }));
  }
}

function shutDown(): void {
  // Windows has no process groups, and finds a process's descendants only while it lives.
  if (process.platform === 'win32') process.on('exit', () => endProcessTree(process.pid));
  void sparkSessions.leaveClusters().finally(() => process.exit(0));
}

function obey(command: SessionCommand): void {
  if (command.kind === 'request') return serve(command, command.id);
  if (command.kind === 'answer') return receiveAnswer(command);
  if (command.kind === 'shutDown') return shutDown();
  sparkSessions.note(command.reason);
  sparkSessions.settings = command.settings ?? {};
  prepareWith(sparkSessions.renew(command.settings !== undefined));
}

mapStacks();
captureOutput();
watchForStop();
trackTimers();
listenForStop(stopCell);
process.on('uncaughtException', reportStray);
process.on('unhandledRejection', reportStray);
// The supervisor signals the whole process group to end a command that a cell is blocked on.
process.on('SIGINT', () => undefined);
process.on('message', obey);
process.on('SIGTERM', shutDown);
