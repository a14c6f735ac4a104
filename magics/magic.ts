import type { SparkSession } from '../spark/index.js';
import type { Flag, FlagValues } from './flags.js';

/** `session` is where Spark lives. `local` is for `%%local` cells, and is apart from it. */
export type ScopeName = 'session' | 'local';

/** What magics may ask of the session that runs them. */
export interface MagicHost {
  /** Checks and runs TypeScript, and gives the value of its last expression. */
  runCode(code: string, scope: ScopeName): Promise<Outcome>;
  /** Runs text that may hold line magics among its TypeScript. */
  runText(text: string, scope: ScopeName): Promise<Outcome>;
  /** The value of a name, or undefined when the scope has no such name. */
  lookUp(name: string, scope: ScopeName): { readonly value: unknown } | undefined;
  /** Whether the user's own code declared a name. */
  isDeclaredByUser(name: string, scope: ScopeName): boolean;
  /** Gives a scope a variable. `type` is its TypeScript type, as text. */
  bind(name: string, value: unknown, type: string, scope: ScopeName): void;
  spark(): Promise<SparkSession>;
}

/** What a step of a cell leaves to be shown. It is boxed, so that a promise can be a value. */
export type Outcome = { readonly value: unknown } | undefined;

export interface Invocation<Flags = Record<string, unknown>> {
  readonly flags: Flags;
  /** What follows the flags. Blanks stand in for everything before it, so lines and columns are the cell's. */
  readonly text: string;
  /** The scope of the cell that it stands in. */
  readonly scope: ScopeName;
}

export interface Magic<Table extends Readonly<Record<string, Flag>> = Readonly<Record<string, Flag>>> {
  readonly name: string;
  /** `line` is `%name`, and `cell` is `%%name`. */
  readonly forms: readonly ('line' | 'cell')[];
  readonly summary: string;
  /** By long name. */
  readonly flags: Table;
  /** Whether another `%%name` line starts a new block of the same cell. */
  readonly repeats?: boolean;
  run(invocation: Invocation<FlagValues<Table>>, host: MagicHost): Promise<Outcome> | Outcome;
}

export function defineMagic<const Table extends Readonly<Record<string, Flag>>>(magic: Magic<Table>): Magic {
  return magic as unknown as Magic;
}

/** A magic was used wrongly. It is shown with no stack. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The text with spaces in place of all but its line breaks. */
export function blanked(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}
