// Code that Stop ends never leaves the async contexts that it had entered. While any async hook is on, Node aborts
// when it finds them, and before Node 24 AsyncLocalStorage is such a hook. No public API can prevent that.

interface AsyncWrap {
  readonly async_hook_fields: Uint32Array;
  readonly constants: { readonly kTotals: number; readonly kCheck: number };
  clearAsyncIdStack(): void;
}

function loadBinding(): AsyncWrap | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return (process as unknown as { binding(name: string): AsyncWrap }).binding('async_wrap');
  } catch {
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

const binding = loadBinding();

let suspendedChecks = 0;

/** These two counts serve only Node's checks. The hooks themselves go on working. */
export function allowAbandonedContexts(): void {
  if (!binding) return;
  const { async_hook_fields: counts, constants } = binding;
  suspendedChecks += counts[constants.kCheck];
  counts[constants.kCheck] = 0;
  counts[constants.kTotals] = 0;
}

export function clearAbandonedContexts(): void {
  if (!binding) return;
  binding.clearAsyncIdStack();
  binding.async_hook_fields[binding.constants.kCheck] += suspendedChecks;
  suspendedChecks = 0;
}
