import type { ScopeName } from '../../magics/magic.js';
import { quoteName } from '../../spark/plan/types.js';
import type { CellCompiler } from '../compiler/compiler.js';
import type { SqlCatalog } from '../session/messages.js';
import { type Completeness, completenessOf } from './completeness.js';
import { type CursorPlace, placeOf } from './cursor-place.js';
import { completeFlags, completeMagicName, inspectFlags, inspectMagic, pathsFrom } from './magic-completion.js';
import { type Completion, type Match, completing, startingWith } from './matches.js';
import { type SqlContext, columnMatches, completeSql, inspectSql, tableMatches } from './sql-completion.js';
import { type StringAtCursor, TypeScriptEditor } from './typescript-editor.js';

/** Gives the session's tables, with the columns of those that a text mentions. */
export type CatalogSource = (text: string) => Promise<SqlCatalog>;

/** Answers what a front end asks about a cell that is being typed. Positions count UTF-16 units. */
export class Editor {
  readonly #compiler: CellCompiler;
  readonly #catalog: CatalogSource;

  constructor(compiler: CellCompiler, catalog: CatalogSource) {
    this.#compiler = compiler;
    this.#catalog = catalog;
  }

  async complete(code: string, cursor: number): Promise<Completion> {
    const place = this.#place(code, cursor, 'session');
    const before = code.slice(0, cursor);
    const nothing = { start: cursor, end: cursor, matches: [] };
    switch (place.kind) {
      case 'magicName':
        return completeMagicName(before);
      case 'flags':
        return completeFlags(before, place.magic, (scope) => this.#compiler.scopes[scope].userNames());
      case 'shell':
        return completing(before, /[^\s'"=]*$/, pathsFrom(/[^\s'"=]*$/.exec(before.slice(-500))![0]));
      case 'sql':
        return completeSql(place.text, cursor, await this.#statementContext(place.text));
      case 'typescript':
        return (
          (await this.#withTypeScript(place, cursor, (editor) => this.#completeCode(editor, code, cursor))) ?? nothing
        );
      case 'other':
        return nothing;
    }
  }

  async inspect(code: string, cursor: number, scope: ScopeName = 'session'): Promise<string | undefined> {
    const place = this.#place(code, cursor, scope);
    switch (place.kind) {
      case 'magicName':
        return inspectMagic(place.written);
      case 'flags':
        return inspectFlags(code.slice(0, cursor).split(/\s/).at(-1) + code.slice(cursor).split(/\s/)[0], place.magic);
      case 'sql':
        return inspectSql(place.text, cursor, await this.#statementContext(place.text));
      case 'typescript':
        return this.#withTypeScript(place, cursor, (editor) => this.#inspectCode(editor, code, cursor));
      default:
        return undefined;
    }
  }

  completeness(code: string): Completeness {
    return completenessOf(code, this.#compiler.service.options.emit, (name) =>
      this.#compiler.scopes.session.hasValue(name),
    );
  }

  #place(code: string, cursor: number, scope: ScopeName): CursorPlace {
    return placeOf(code, cursor, scope, (name, within) => this.#compiler.scopes[within].hasValue(name));
  }

  async #statementContext(sql: string): Promise<SqlContext> {
    return { ...(await this.#catalog(sql)), variables: this.#compiler.scopes.session.userNames() };
  }

  /** `work` must be done with the editor before it first waits, since a cell may be compiled then. */
  async #withTypeScript<Answer>(
    { text, scope }: CursorPlace & { kind: 'typescript' },
    cursor: number,
    work: (editor: TypeScriptEditor) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    const { service, scopes } = this.#compiler;
    try {
      return await work(new TypeScriptEditor(service, scopes[scope], text, cursor));
    } catch {
      // The checker failed or took too long, and may have been left in any state.
      service.reload();
      return undefined;
    }
  }

  async #sqlIn(
    { start, end, context }: StringAtCursor,
    code: string,
  ): Promise<{ sql: string; within: SqlContext } | undefined> {
    const sql = code.slice(start, end);
    if (context?.kind === 'expression')
      return { sql, within: { ...(await this.#catalog('')), columns: context.columns } };
    return context?.kind === 'statement' ? { sql, within: await this.#catalog(sql) } : undefined;
  }

  async #completeCode(editor: TypeScriptEditor, code: string, cursor: number): Promise<Completion> {
    const literal = editor.stringAtCursor();
    if (!literal) return editor.complete();
    const { start, quote, context } = literal;
    const typed = code.slice(start, cursor);
    const escaped = (matches: readonly Match[]): Match[] =>
      matches.map((match) => ({ ...match, text: match.text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`) }));
    const offer = (matches: readonly Match[]): Completion => ({
      start,
      end: cursor,
      matches: startingWith(typed, escaped(matches), true),
    });
    const byType = editor.completeString(literal);
    const inSql = await this.#sqlIn(literal, code);
    if (inSql) {
      const found = await completeSql(inSql.sql, cursor - start, inSql.within);
      return { start: start + found.start, end: start + found.end, matches: escaped(found.matches) };
    }
    if (context?.kind === 'table') return offer(tableMatches((await this.#catalog('')).tables));
    if (context?.kind === 'path') return offer(pathsFrom(typed));
    if (context?.kind !== 'column') return byType;
    const names = new Set(context.columns.map(({ name }) => name));
    // The type may allow words of its own, such as the kinds of join.
    if (!context.isExact && byType.matches.some(({ text }) => !names.has(text))) return byType;
    return offer(
      columnMatches(context.columns, (name) => (/[.`]/.test(name) && !context.isExact ? quoteName(name) : name)),
    );
  }

  async #inspectCode(editor: TypeScriptEditor, code: string, cursor: number): Promise<string | undefined> {
    const literal = editor.stringAtCursor();
    const ofCode = editor.inspect();
    if (!literal) return ofCode;
    const { start, end, context } = literal;
    const column =
      context?.kind === 'column' ? context.columns.find(({ name }) => name === code.slice(start, end)) : undefined;
    if (column) return [`${column.name}: ${column.type}`, ofCode].filter(Boolean).join('\n\n');
    const inSql = await this.#sqlIn(literal, code);
    return (inSql && (await inspectSql(inSql.sql, cursor - start, inSql.within))) ?? ofCode;
  }
}
