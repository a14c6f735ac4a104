import type { MagicHost, Outcome, ScopeName } from './magic.js';
import { splitCell } from './split.js';

/** Runs a cell's steps in order. The last one's outcome is the cell's, and `show` gets those of the others. */
export async function runSteps(
  text: string,
  scope: ScopeName,
  host: MagicHost,
  show: (value: unknown) => void,
): Promise<Outcome> {
  let outcome: Outcome;
  for (const step of splitCell(text)) {
    if (outcome) show(outcome.value);
    outcome = await (step.kind === 'code'
      ? host.runCode(step.text, scope)
      : step.magic.run({ flags: step.flags, text: step.text, scope }, host));
  }
  return outcome;
}
