import { DISPLAY } from '../display/bundle.js';
import type { MimeBundle } from '../display/output.js';
import type { SparkSession } from '../spark/index.js';
import type { StructType } from '../spark/plan/types.js';
import type { Flag, FlagValues } from './flags.js';

/** `session` is where Spark lives. `local` is for `%%local` cells, and is apart from it. */
export type ScopeName = 'session' | 'local';

export type TypecheckMode = 'error' | 'warn' | 'off';

export type SessionSettings = Readonly<Record<string, string>>;

/** What a magic's variable holds, which gives it its type: a Spark frame, a string, a Danfo frame, or a copy. */
export type Provenance = 'spark' | 'text' | { readonly schema: StructType } | { readonly copyOf: string };

export interface SessionListing {
  readonly id: number;
  readonly session: SparkSession;
  readonly isCurrent: boolean;
}

/** The Spark sessions that the kernel holds. */
export interface SessionControl {
  list(): Promise<SessionListing[]>;
  log(): readonly string[];
  /** What a fresh session starts with. */
  settings(): SessionSettings;
  /** Whether a fresh session would lose anything. */
  hasState(): Promise<boolean>;
  stop(listings: readonly SessionListing[]): Promise<void>;
  /** Empties the session scope. With settings, a session starts at once, and otherwise on first use. */
  startAfresh(settings?: SessionSettings): Promise<void>;
}

/** What magics may ask of the session that runs them. */
export interface MagicHost {
  readonly sessions: SessionControl;
  /** Checks and runs TypeScript, and gives the value of its last expression. */
  runCode(code: string, scope: ScopeName): Promise<Outcome>;
  /** Runs text that may hold line magics among its TypeScript. */
  runText(text: string, scope: ScopeName): Promise<Outcome>;
  /** The value of a name, or undefined when the scope has no such name. */
  lookUp(name: string, scope: ScopeName): { readonly value: unknown } | undefined;
  /** Whether code in a scope can use a name: a variable, or one of those that it starts with. */
  isKnown(name: string, scope: ScopeName): boolean;
  /** What to tell a user who named a variable that the scope lacks. */
  adviceOnMissing(name: string, scope: ScopeName): string;
  /** Whether the user's own code declared a name. */
  isDeclaredByUser(name: string, scope: ScopeName): boolean;
  /** The variables that cells and magics have made. */
  names(scope: ScopeName): string[];
  bind(name: string, value: unknown, scope: ScopeName, from: Provenance): void;
  spark(): Promise<SparkSession>;
  /** The type and doc comment of what an expression ends with. */
  describe(code: string, scope: ScopeName): Promise<string | undefined>;
  /** Shows text in the front end's pager. */
  page(text: string): void;
  /** Sets the mode if one is given, and gives the mode. */
  typecheck(mode?: TypecheckMode): Promise<TypecheckMode>;
  packagesChanged(): void;
  /** A clock in milliseconds that stands still while the cell is being checked and compiled. */
  runningTime(): number;
  /** For the rest of the cell `printer` sees what is printed. What it returns true for is not shown. */
  interceptPrinting(printer: (text: string) => boolean): void;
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
  /** What follows the flags, if anything may. `local` and `session` are TypeScript in that scope. */
  readonly body?: 'typescript' | ScopeName | 'sql' | 'text';
  /** The words that the body may be. */
  readonly choices?: readonly string[];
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

/** An outcome that is shown as this bundle. */
export function shown(bundle: MimeBundle): Outcome {
  return { value: { [DISPLAY]: () => bundle } };
}

/** The ways that a magic is written: `%%sql`, `%sql`. */
export function spellingsOf({ name, forms }: Magic): string[] {
  return forms.map((form) => `${form === 'cell' ? '%%' : '%'}${name}`);
}
