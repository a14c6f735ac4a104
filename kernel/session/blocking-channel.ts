// Questions for which a thread of the session waits without turning its event loop, as Node's module hooks must.
import { readSync } from 'node:fs';
import { whenReady, writeAll } from './descriptors.js';
import { BLOCKING_DESCRIPTOR, type BlockingQuestions, type Reply } from './messages.js';

const LINE_FEED = 0x0a;
const CHUNK_BYTES = 1 << 16;

let nextId = 0;

function readLines(): string[] {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== LINE_FEED) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const length = whenReady(() => readSync(BLOCKING_DESCRIPTOR, chunk));
    // The supervisor is gone.
    if (length === 0) process.exit(1);
    chunks.push(chunk.subarray(0, length));
  }
  return Buffer.concat(chunks).toString().split('\n');
}

export function askBlocking<Topic extends keyof BlockingQuestions>(
  topic: Topic,
  request: Parameters<BlockingQuestions[Topic]>[0],
): ReturnType<BlockingQuestions[Topic]> {
  const id = nextId++;
  writeAll(BLOCKING_DESCRIPTOR, Buffer.from(`\n${JSON.stringify({ kind: 'question', id, topic, request })}\n`));
  for (;;) {
    // Stop can leave all or part of an earlier reply unread.
    const line = readLines().find((candidate) => candidate.startsWith(`${id} `));
    if (line === undefined) continue;
    const { answer, failure } = JSON.parse(line.slice(line.indexOf(' '))) as Reply;
    if (failure !== undefined) throw new Error(failure);
    return answer as ReturnType<BlockingQuestions[Topic]>;
  }
}
