import { CellView } from '../compiler/cell-view.js';
import { type CheckedText, EARLIER, withoutMarks } from '../compiler/checked-text.js';
import { columnsOf } from '../compiler/rules/frames.js';
import type { ScopeTypes } from '../compiler/scope-types.js';
import { type CellService, isDeclaredIn } from '../compiler/service.js';
import { nodeBefore } from '../compiler/syntax.js';
import { type TypeScript, ts } from '../compiler/typescript.js';
import { plainSignature, readable, withDocs } from './descriptions.js';
import { type Completion, type Match, completing, startingWith } from './matches.js';
import { type StringContext, StringContexts } from './string-context.js';

const WORK_MILLISECONDS = 5000;
/** Working out each match's signature is worth it only for a list that can be read. */
const MOST_DETAILED = 15;
const TYPED_WORD = /[\p{ID_Continue}$#]*$/u;

/** TypeScript's kinds, as the types that JupyterLab has colours for. */
const TYPES: Readonly<Record<string, string>> = {
  method: 'function',
  'local function': 'function',
  const: 'instance',
  let: 'instance',
  var: 'instance',
  'local var': 'instance',
  parameter: 'instance',
  alias: 'instance',
  variable: 'instance',
  constant: 'instance',
  entity: 'instance',
  getter: 'property',
  script: 'path',
  directory: 'path',
  'external module name': 'module',
};

/** A string that the cursor is in. Its positions are the cell's. */
export interface StringAtCursor {
  readonly start: number;
  readonly end: number;
  readonly quote: string;
  readonly context: StringContext | undefined;
}

/** Asks the language service about one place in a cell. It is valid until the service is given another cell. */
export class TypeScriptEditor {
  readonly #service: CellService;
  readonly #types: ScopeTypes;
  readonly #code: string;
  readonly #cursor: number;
  readonly #text: CheckedText;
  readonly #position: number;
  readonly #file: TypeScript.SourceFile;
  readonly #checker: TypeScript.TypeChecker;

  constructor(service: CellService, types: ScopeTypes, code: string, cursor: number) {
    [this.#service, this.#types, this.#code, this.#cursor] = [service, types, code, cursor];
    this.#text = new CellView(code, types).forEditing();
    this.#position = this.#text.toChecked(cursor);
    const { program, file } = service.setCurrent(this.#text.text, WORK_MILLISECONDS);
    [this.#file, this.#checker] = [file, program.getTypeChecker()];
  }

  stringAtCursor(): StringAtCursor | undefined {
    const node = nodeBefore(this.#file, this.#position);
    const isTemplatePart = ts.isTemplateLiteralToken(node) && !ts.isNoSubstitutionTemplateLiteral(node);
    if (!ts.isStringLiteralLike(node) && !isTemplatePart) return undefined;
    const literal = isTemplatePart ? ts.findAncestor(node, ts.isTemplateExpression)! : node;
    const isOpen = (node as TypeScript.LiteralLikeNode).isUnterminated;
    if (this.#position === node.end && !isOpen) return undefined;
    const [start, end] = [literal.getStart() + 1, literal.end - (isOpen ? 0 : 1)].map((position) =>
      this.#text.toTyped(position),
    );
    return {
      start,
      end: Math.min(end, this.#code.length),
      quote: this.#code[start - 1],
      context: new StringContexts(this.#checker).of(literal),
    };
  }

  /** What the string's type allows, or the modules that an import can name. */
  completeString({ start, end }: StringAtCursor): Completion {
    // A generic parameter takes the string's own text as its type, which is no help.
    const entries = this.#entries().filter(({ name }) => name !== this.#code.slice(start, end));
    const span = entries.find(({ replacementSpan }) => replacementSpan)?.replacementSpan;
    const isPath = entries.some(({ kind }) => TYPES[kind] === 'path');
    const afterFolder = start + this.#code.slice(start, this.#cursor).lastIndexOf('/') + 1;
    const from = span ? this.#text.toTyped(span.start) : isPath ? afterFolder : start;
    const candidates = entries
      .filter(({ name }) => !name.startsWith('typespark:'))
      .map(({ name, kind }) => ({ text: name, type: TYPES[kind] ?? kind }));
    return { start: from, end: this.#cursor, matches: startingWith(this.#code.slice(from, this.#cursor), candidates) };
  }

  complete(): Completion {
    const before = this.#code.slice(0, this.#cursor);
    const entries = this.#entries()
      .filter(({ name }) => !name.startsWith(EARLIER) && /^[\p{ID_Start}$_#][\p{ID_Continue}$]*$/u.test(name))
      .sort((left, right) => left.sortText.localeCompare(right.sortText));
    // Only the names that the cell mentions are declared in it.
    const takesAnyName = entries.some(({ name }) => name === 'globalThis') && !/\.\s*[\w$]*$/.test(before.slice(-200));
    const earlier = takesAnyName
      ? [...this.#types.bindings].map(([text, { kind }]) => ({ text, type: TYPES[kind] ?? kind }))
      : [];
    const found = completing(before, TYPED_WORD, [
      ...earlier,
      ...entries.map(({ name, kind }) => ({ text: name, type: TYPES[kind] ?? kind })),
    ]);
    const isPrivate = ({ text }: Match): boolean => found.start === found.end && /^(_|\$.)/.test(text);
    const matches = [...found.matches.filter((match) => !isPrivate(match)), ...found.matches.filter(isPrivate)];
    return {
      ...found,
      matches: matches.length > MOST_DETAILED ? matches : matches.map((match) => this.#detailed(match)),
    };
  }

  /** The name at the cursor, or else the call whose arguments the cursor is in. */
  inspect(): string | undefined {
    const { service, currentFile } = this.#service;
    const name = [this.#position + 1, this.#position]
      .map((position) => nodeBefore(this.#file, position))
      .find(ts.isMemberName);
    const info = name && service.getQuickInfoAtPosition(currentFile, name.getStart(), 2000);
    if (info && this.#checker.getSymbolAtLocation(name)?.declarations?.length !== undefined)
      return this.#describe(name, info);
    const help = service.getSignatureHelpItems(currentFile, this.#position, undefined);
    if (!help) return undefined;
    const signatures = help.items.map(
      ({ prefixDisplayParts, parameters, suffixDisplayParts }) =>
        readable(prefixDisplayParts) +
        parameters.map(({ displayParts }) => readable(displayParts)).join(', ') +
        readable(suffixDisplayParts),
    );
    const documented = [help.items[help.selectedItemIndex], ...help.items].find(
      ({ documentation }) => documentation.length > 0,
    );
    const call = ts.findAncestor(
      nodeBefore(this.#file, this.#text.text.slice(0, this.#position).trimEnd().length),
      (node): node is TypeScript.CallExpression | TypeScript.NewExpression =>
        (ts.isCallExpression(node) || ts.isNewExpression(node)) && (node.arguments?.pos ?? Infinity) <= this.#position,
    );
    const plain = call && this.#plainSignatures(call.expression);
    // A class is often documented where its constructor is not.
    const ofCallee =
      call && this.#checker.getTypeAtLocation(call.expression).getSymbol()?.getDocumentationComment(this.#checker);
    return withDocs(plain ?? signatures.join('\n'), documented?.documentation ?? ofCallee, documented?.tags);
  }

  #describe(name: TypeScript.MemberName, info: TypeScript.QuickInfo): string {
    const checker = this.#checker;
    const type = checker.getTypeAtLocation(name);
    const columns = columnsOf(type, checker)?.map((column) => {
      const known = ts.displayPartsToString(column.getDocumentationComment(checker));
      return `  ${column.name}: ${known || checker.typeToString(checker.getTypeOfSymbol(column))}`;
    });
    const signature = columns
      ? [`${withoutMarks(name.text)}: ${type.getSymbol()!.name}`, ...columns].join('\n')
      : (this.#plainSignatures(name) ?? readable(info.displayParts));
    return withDocs(signature, info.documentation?.length ? info.documentation : this.#earlierDocs(name), info.tags);
  }

  /** A variable of an earlier cell is declared again in this one, without its comment. */
  #earlierDocs(name: TypeScript.MemberName): TypeScript.SymbolDisplayPart[] | undefined {
    const checker = this.#checker;
    const symbol = checker.getSymbolAtLocation(name);
    const binding = this.#types.bindings.get(name.text);
    if (binding && 'doc' in binding && symbol?.declarations?.some(({ end }) => end <= this.#text.start))
      return [{ kind: 'text', text: binding.doc }];
    const declaration = symbol?.valueDeclaration;
    const written = declaration && ts.isVariableDeclaration(declaration) ? declaration.type : undefined;
    const source =
      written && ts.isImportTypeNode(written) && written.qualifier
        ? checker.getSymbolAtLocation(written.qualifier)
        : undefined;
    return (
      source &&
      (source.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(source) : source).getDocumentationComment(checker)
    );
  }

  /** The signatures of a frame's method as they are declared. With a row type filled in they run to pages. */
  #plainSignatures(callee: TypeScript.Node): string | undefined {
    const declarations = this.#checker.getSymbolAtLocation(callee)?.declarations?.filter(ts.isMethodDeclaration) ?? [];
    if (!declarations.some((each) => isDeclaredIn('spark/', each) && each.typeParameters)) return undefined;
    return declarations.map(plainSignature).join('\n');
  }

  #entries(): TypeScript.CompletionEntry[] {
    const { service, currentFile } = this.#service;
    return service.getCompletionsAtPosition(currentFile, this.#position, {})?.entries ?? [];
  }

  #detailed(match: Match): Match {
    const { service, currentFile } = this.#service;
    const details = service.getCompletionEntryDetails(
      currentFile,
      this.#position,
      match.text,
      undefined,
      undefined,
      undefined,
      undefined,
    );
    const [summary] = ts.displayPartsToString(details?.documentation).split(/(?<=\.)\s|\n\n/);
    return { ...match, signature: summary || readable(details?.displayParts).replace(/\s+/g, ' ').slice(0, 200) };
  }
}
