import type { MimeBundle } from '../../display/output.js';
import type { ScopeName } from '../../magics/magic.js';

/** The session writes its events here, a line of JSON each. The write blocks, so a loop that prints cannot outrun it. */
export const EVENT_DESCRIPTOR = 3;

export interface Cell {
  readonly cellId: number;
  readonly executionCount: number;
  readonly code: string;
}

export interface CellError {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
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
  | { readonly type: 'error'; readonly content: CellError };

/** A stretch of TypeScript, as the body of an async function of the scope and the cell's hooks. */
export interface CompiledCode {
  /** Numbers each compiled stretch. */
  readonly unit: number;
  readonly code: string;
  /** The scope's names that the code reads or writes. */
  readonly mentions: readonly string[];
  /** Source maps that lead from `code` back to the cell, in that order. */
  readonly maps: readonly string[];
}

export type CompileResult = { readonly compiled: CompiledCode } | { readonly error: CellError };

export type SessionCommand =
  | { readonly kind: 'execute'; readonly cell: Cell }
  | { readonly kind: 'compiled'; readonly id: number; readonly result: CompileResult }
  | { readonly kind: 'interrupt' };

export type SessionEvent =
  | { readonly kind: 'output'; readonly cellId: number; readonly output: CellOutput }
  | {
      readonly kind: 'compile';
      readonly id: number;
      readonly code: string;
      readonly scope: ScopeName;
      readonly label: string;
    }
  /** `declared` are the names whose declarations were reached. */
  | { readonly kind: 'ran'; readonly unit: number; readonly declared: readonly string[] }
  | { readonly kind: 'bound'; readonly name: string; readonly type: string; readonly scope: ScopeName }
  | { readonly kind: 'done'; readonly error?: CellError };
