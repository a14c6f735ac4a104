import { writeAll } from './descriptors.js';
import {
  type CellOutput,
  EVENT_DESCRIPTOR,
  type Question,
  type Questions,
  type Reply,
  type SessionEvent,
} from './messages.js';
import { MARK_FRAME, framesOf } from './output-frames.js';

const [STDOUT, STDERR] = [1, 2];

const waiting = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>();
let nextQuestion = 0;
let marks = 0;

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

export function receiveAnswer({ id, answer, failure }: Reply): void {
  if (failure === undefined) waiting.get(id)?.resolve(answer);
  else waiting.get(id)?.reject(new Error(failure));
  waiting.delete(id);
}
