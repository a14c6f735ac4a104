/** A write's id tells which process owns it, so that a later one can clear up after it and leave a running one alone. */
import { createHash, randomUUID } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { isAlive } from '../processes.js';

const WRITE_ID = /([\da-f]{16})-(\d+)-[\da-f-]+$/;

/** This process's writes that have ended and left something behind. */
const abandoned = new Set<string>();

function orNothing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** Equal only where process ids mean the same. Machines can share a host name, and containers a network card. */
function machineId(): string {
  const cards = Object.values(orNothing(networkInterfaces) ?? {}).flatMap((addresses) => addresses ?? []);
  const card = cards.find(({ internal }) => !internal)?.mac;
  const namespace = orNothing(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update([hostname(), card, namespace].join()).digest('hex').slice(0, 16);
}

export function newWriteId(): string {
  return `${machineId()}-${process.pid}-${randomUUID().slice(0, 13)}`;
}

/** Whether the write whose id ends this name has ended. Undefined for another machine's, which cannot be asked. */
export function hasEnded(name: string): boolean | undefined {
  const [id = '', machine, pid] = WRITE_ID.exec(name) ?? [];
  if (abandoned.has(id)) return true;
  return machine === machineId() ? !isAlive(Number(pid)) : undefined;
}

/** Lets later writes clear up after one of this process's own, or takes that back. */
export function setAbandoned(name: string, isAbandoned: boolean): void {
  const [id] = WRITE_ID.exec(name)!;
  if (isAbandoned) abandoned.add(id);
  else abandoned.delete(id);
}
