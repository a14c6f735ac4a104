import { type TypeScript, ts } from './typescript.js';

/** How a later cell may use a name. A `type` has no value, so it counts as declared whether or not its line ran. */
export type BindingKind = 'variable' | 'constant' | 'type';

function patternNames(name: TypeScript.BindingName): string[] {
  return ts.isIdentifier(name)
    ? [name.text]
    : name.elements.flatMap((element) => (ts.isBindingElement(element) ? patternNames(element.name) : []));
}

function importedNames({ name, namedBindings, phaseModifier }: TypeScript.ImportClause): [string, BindingKind][] {
  const kind = phaseModifier === ts.SyntaxKind.TypeKeyword ? 'type' : 'constant';
  const named = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [];
  const whole = [name, namedBindings && ts.isNamespaceImport(namedBindings) ? namedBindings.name : undefined].filter(
    (part) => part !== undefined,
  );
  return [
    ...whole.map(({ text }): [string, BindingKind] => [text, kind]),
    ...named.map((element): [string, BindingKind] => [element.name.text, element.isTypeOnly ? 'type' : kind]),
  ];
}

function declaredBy(node: TypeScript.Node, isTopLevel: boolean): [string, BindingKind][] {
  if (ts.isVariableDeclarationList(node)) {
    if (!isTopLevel && node.flags & ts.NodeFlags.BlockScoped) return [];
    const kind = node.flags & ts.NodeFlags.Const ? 'constant' : 'variable';
    return node.declarations.flatMap(({ name }) => patternNames(name)).map((name) => [name, kind]);
  }
  if (ts.isImportDeclaration(node)) return node.importClause ? importedNames(node.importClause) : [];
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
    return isTopLevel ? [[node.name.text, 'type']] : [];
  if (
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node)
  ) {
    const isNamed =
      isTopLevel && node.name && ts.isIdentifier(node.name) && !(node.flags & ts.NodeFlags.GlobalAugmentation);
    return isNamed ? [[node.name.text, ts.isModuleDeclaration(node) ? 'type' : 'constant']] : [];
  }
  // A `var` in a block or a loop belongs to the top level too.
  const found: [string, BindingKind][] = [];
  if (!ts.isExpression(node))
    ts.forEachChild(node, (child) => void found.push(...declaredBy(child, isTopLevel && ts.isVariableStatement(node))));
  return found;
}

/** The names that a cell declares at its top level. */
export function topLevelNames(file: TypeScript.SourceFile): Map<string, BindingKind> {
  const names = new Map<string, BindingKind>();
  for (const [name, kind] of file.statements.flatMap((statement) => declaredBy(statement, true))) {
    if (kind !== 'type' || !names.has(name)) names.set(name, kind);
  }
  return names;
}
