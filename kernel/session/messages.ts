import type { CommMessage } from '../../display/comms.js';
import type { MimeBundle } from '../../display/output.js';
import type { ScopeName, SessionSettings, TypecheckMode } from '../../magics/magic.js';

/** The session writes its events here, a line of JSON each. */
export const EVENT_DESCRIPTOR = 3;
/** The session's watchdog reads the id of each cell to stop from here, a line each. */
export const STOP_DESCRIPTOR = 4;
/** The session writes a question here and blocks until it reads the reply: a line with its id, then JSON. */
export const BLOCKING_DESCRIPTOR = 5;

export interface Cell {
  readonly cellId: number;
  readonly executionCount: number;
  /** Names the cell in errors. */
  readonly label: string;
  readonly code: string;
  readonly userExpressions: Readonly<Record<string, string>>;
}

export interface CellError {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
}

/** How a cell ended. */
export interface CellEnd {
  readonly error?: CellError;
  /** Text for the front end's pager. */
  readonly pages?: readonly string[];
  readonly userExpressions?: Readonly<Record<string, object>>;
}

interface RichContent {
  readonly data: MimeBundle;
  readonly metadata: object;
  readonly transient?: { readonly display_id: string };
  readonly execution_count?: number;
}

/** An IOPub message's type and content. */
export type CellOutput =
  | { readonly type: 'stream'; readonly content: { readonly name: 'stdout' | 'stderr'; readonly text: string } }
  | { readonly type: 'display_data' | 'update_display_data' | 'execute_result'; readonly content: RichContent }
  | { readonly type: 'clear_output'; readonly content: { readonly wait: boolean } }
  | { readonly type: 'error'; readonly content: CellError }
  | CommMessage;

export interface CompileRequest {
  readonly code: string;
  readonly scope: ScopeName;
  readonly label: string;
  readonly cellId: number;
  readonly isChecked: boolean;
}

/** A stretch of TypeScript, as the body of an async function of the scope and the cell's hooks. */
export interface CompiledCode {
  /** Numbers each compiled stretch. */
  readonly unit: number;
  readonly code: string;
  /** The scope's names that the code reads or writes. */
  readonly mentions: readonly string[];
  /** Source maps that lead from `code` back to the cell, in that order. */
  readonly maps: readonly string[];
  readonly warnings: readonly string[];
}

export type CompileResult = { readonly compiled: CompiledCode } | { readonly error: CellError };

export type CompiledFile =
  { readonly code: string; readonly map: string; readonly text: string } | { readonly error: CellError };

/** The type of a name that a magic made: written out, or that of a name in the other scope. */
export type BoundType = { readonly type: string; readonly localColumns?: string } | { readonly like: string };

/** What is known of the Spark frame in a variable. */
export interface FrameFacts {
  /** The type of its rows, if its schema is known. */
  readonly rowType?: string;
  /** Whether a step may have dropped a column, which a filter or a sort can still use. */
  readonly hasDropped?: boolean;
  /** Whether it may have columns that `rowType` does not list. */
  readonly mayHaveMore?: boolean;
}

export interface TableListing {
  readonly name: string;
  /** Set where the name needs it. */
  readonly database?: string;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
}

export interface SqlCatalog {
  readonly tables: readonly TableListing[];
  /** The UDFs that were registered. */
  readonly functions: readonly string[];
}

/** What the module hooks ask of the supervisor. */
export interface BlockingQuestions {
  compileFile(request: { path: string }): CompiledFile;
  resolveSource(request: { specifier: string; from: string }): string | undefined;
}

/** What the session asks of the supervisor. */
export interface Questions extends BlockingQuestions {
  compile(request: CompileRequest): CompileResult;
  describe(request: { code: string; scope: ScopeName }): string | undefined;
  typecheck(request: { mode: TypecheckMode | undefined }): TypecheckMode;
  input(request: { cellId: number; prompt: string; password: boolean }): string;
}

export type Question = {
  [Topic in keyof Questions]: { readonly topic: Topic; readonly request: Parameters<Questions[Topic]>[0] };
}[keyof Questions];

export interface Reply {
  readonly id: number;
  readonly answer?: unknown;
  readonly failure?: string;
}

/** What the checker must hear of. */
export type ScopeEvent =
  /** `declared` are the names whose declarations were reached. */
  | { readonly kind: 'ran'; readonly unit: number; readonly declared: readonly string[] }
  | { readonly kind: 'bound'; readonly name: string; readonly scope: ScopeName; readonly type: BoundType }
  | { readonly kind: 'frame'; readonly name: string; readonly scope: ScopeName; readonly frame?: FrameFacts }
  | { readonly kind: 'cleared'; readonly scope: ScopeName }
  | { readonly kind: 'packagesChanged' };

export type SessionEvent = (
  | ScopeEvent
  | ({ readonly kind: 'question'; readonly id: number } & Question)
  | { readonly kind: 'configured'; readonly settings: SessionSettings }
  /** Answers the command of that id. */
  | { readonly kind: 'done'; readonly id: number; readonly result: unknown }
) & {
  /** The event counts only once this many marks have come down both output pipes. */
  readonly afterMarks?: number;
};

/** What the supervisor asks of the session. */
export interface Requests {
  execute(cell: Cell): CellEnd;
  comm(request: { cellId: number; message: CommMessage }): void;
  /** Views come with their columns only if `text` mentions them. */
  catalog(request: { text: string }): SqlCatalog;
}

export type Request = {
  [Topic in keyof Requests]: { readonly topic: Topic; readonly request: Parameters<Requests[Topic]>[0] };
}[keyof Requests];

export type SessionCommand =
  | ({ readonly kind: 'request'; readonly id: number } & Request)
  | ({ readonly kind: 'answer' } & Reply)
  /** A message, since on Windows a signal ends a process before it can tidy up. */
  | { readonly kind: 'shutDown' }
  /** Follows the loss of a session. */
  | { readonly kind: 'restore'; readonly settings: SessionSettings | undefined; readonly reason: string };
