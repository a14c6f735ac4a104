import { stopSignal } from '../display/stop-signal.js';
import { describeMagic } from './help.js';
import { type MagicHost, type Outcome, type ScopeName, UsageError } from './magic.js';
import { runShell } from './shell.js';
import { type Step, findMagic, splitCell } from './split.js';

async function showDocs(name: string, scope: ScopeName, host: MagicHost): Promise<undefined> {
  const text = name.startsWith('%') ? describeMagic(findMagic(name)) : await host.describe(name, scope);
  if (text === undefined)
    throw new UsageError(name.includes('.') ? `Nothing is known of ${name}.` : host.adviceOnMissing(name, scope));
  host.page(text);
}

function runStep(step: Step, scope: ScopeName, host: MagicHost): Promise<Outcome> | Outcome {
  switch (step.kind) {
    case 'code':
      return host.runCode(step.text, scope);
    case 'shell':
      return runShell(step.text, (name) => host.lookUp(name, scope));
    case 'query':
      return showDocs(step.text, scope, host);
    case 'magic':
      return step.magic.run({ flags: step.flags, text: step.text, scope }, host);
  }
}

/** Runs a cell's steps in order. The last one's outcome is the cell's, and `show` gets those of the other magics. */
export async function runSteps(
  text: string,
  scope: ScopeName,
  host: MagicHost,
  show: (value: unknown) => void,
): Promise<Outcome> {
  const steps = splitCell(text, (name) => host.isKnown(name, scope));
  for (const step of steps) {
    const outcome = await runStep(step, scope, host);
    stopSignal().throwIfAborted();
    if (step === steps.at(-1)) return outcome;
    if (outcome && step.kind === 'magic') show(outcome.value);
  }
  return undefined;
}
