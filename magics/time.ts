import { stopSignal } from '../display/stop-signal.js';
import { defineMagic } from './magic.js';

function duration(milliseconds: number): string {
  if (milliseconds >= 59_950) {
    const seconds = Math.round(milliseconds / 1000);
    return `${Math.floor(seconds / 60)}min ${seconds % 60}s`;
  }
  const [amount, unit] =
    milliseconds >= 999.5
      ? [milliseconds / 1000, 's']
      : milliseconds >= 1
        ? [milliseconds, 'ms']
        : [milliseconds * 1000, 'µs'];
  return `${Number(amount.toPrecision(3))} ${unit}`;
}

export const time = defineMagic({
  name: 'time',
  forms: ['cell', 'line'],
  summary: 'Runs code, and prints the processor time and the wall time that it took.',
  body: 'typescript',
  flags: {},
  async run({ text, scope }, host) {
    const [usage, started] = [process.cpuUsage(), host.runningTime()];
    const outcome = await host.runText(text, scope);
    const { user, system } = process.cpuUsage(usage);
    stopSignal().throwIfAborted();
    const [inUser, inSystem, total] = [user, system, user + system].map((microseconds) =>
      duration(microseconds / 1000),
    );
    console.log(
      `CPU times: user ${inUser}, sys: ${inSystem}, total: ${total}\nWall time: ${duration(host.runningTime() - started)}`,
    );
    return outcome;
  },
});
