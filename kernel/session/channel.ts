import { writeSync } from 'node:fs';
import { type CellOutput, EVENT_DESCRIPTOR, type Question, type Questions, type SessionEvent } from './messages.js';
import { MARK_FRAME, framesOf } from './output-frames.js';

const [STDOUT, STDERR] = [1, 2];
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

const waiting = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>();
let nextQuestion = 0;
let marks = 0;

/** Blocks until all is written, so a loop that prints cannot outrun the supervisor. */
function writeAll(descriptor: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (error instanceof RangeError) throw error;
      // Any other fault means that the supervisor is gone.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.exit(1);
      Atomics.wait(NEVER_SET, 0, 0, 1);
    }
  }
}

export function sendEvent(event: SessionEvent): void {
  // The first line break ends any event that Stop cut short.
  writeAll(EVENT_DESCRIPTOR, Buffer.from(`\n${JSON.stringify(event)}\n`));
}

/** Sends an event that must not overtake anything that has been printed. */
export function sendAfterOutput(event: SessionEvent): void {
  writeAll(STDOUT, MARK_FRAME);
  writeAll(STDERR, MARK_FRAME);
  sendEvent({ ...event, afterMarks: ++marks });
}

export function sendOutput(cellId: number, output: CellOutput): void {
  for (const frame of framesOf(JSON.stringify([cellId, output]))) writeAll(STDOUT, frame);
}

export function ask<Topic extends keyof Questions>(
  topic: Topic,
  request: Parameters<Questions[Topic]>[0],
): Promise<ReturnType<Questions[Topic]>> {
  return new Promise((resolve, reject) => {
    const id = nextQuestion++;
    waiting.set(id, { resolve, reject });
    (topic === 'input' ? sendAfterOutput : sendEvent)({ kind: 'question', id, ...({ topic, request } as Question) });
  });
}

export function receiveAnswer(id: number, answer: unknown, failure: string | undefined): void {
  if (failure === undefined) waiting.get(id)?.resolve(answer);
  else waiting.get(id)?.reject(new Error(failure));
  waiting.delete(id);
}
