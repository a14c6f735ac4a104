import { type Problem, problemAt } from '../diagnostics.js';
import { isDeclaredIn } from '../service.js';
import { asMethodCall, isAssigned, withoutParentheses } from '../syntax.js';
import { type TypeScript, ts } from '../typescript.js';
import { isSparkType } from './frames.js';

const { SyntaxKind: Kind } = ts;
const EQUALITY = [
  Kind.EqualsEqualsToken,
  Kind.EqualsEqualsEqualsToken,
  Kind.ExclamationEqualsToken,
  Kind.ExclamationEqualsEqualsToken,
];
const PASSES_VALUE_ON = [
  Kind.EqualsToken,
  Kind.CommaToken,
  Kind.QuestionQuestionToken,
  Kind.QuestionQuestionEqualsToken,
  Kind.BarBarEqualsToken,
  Kind.AmpersandAmpersandEqualsToken,
  Kind.InstanceOfKeyword,
  Kind.InKeyword,
];
/** Functions that take anything, and make nothing of a promise. */
const READS_ARGUMENTS =
  /^(console\.\w+|JSON\.stringify|Object\.(keys|values|entries)|Array\.from|String|Number|Boolean|display(\.json)?)$/;
const FUNCTION_MEMBERS = ['bind', 'call', 'apply', 'toString'];
const LONGEST_QUOTE = 40;

/** `tested` asks only whether there is a value, and `shown` hands it to something that prints it. */
type Use = 'computed' | 'tested' | 'shown' | 'dropped';

function useInOperation(
  { left, right, operatorToken: { kind } }: TypeScript.BinaryExpression,
  node: TypeScript.Node,
): Use | undefined {
  if (PASSES_VALUE_ON.includes(kind)) return undefined;
  if (kind === Kind.AmpersandAmpersandToken || kind === Kind.BarBarToken)
    return left === node || useOf(left.parent) === 'tested' ? 'tested' : undefined;
  if (!EQUALITY.includes(kind)) return 'computed';
  const other = left === node ? right : left;
  return ts.isLiteralExpression(other) || [Kind.TrueKeyword, Kind.FalseKeyword].includes(other.kind)
    ? 'computed'
    : undefined;
}

/** How an expression's value is used, where a promise would be of no use. */
function useOf(node: TypeScript.Node): Use | undefined {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent) || ts.isNonNullExpression(parent)) return useOf(parent);
  if (ts.isBinaryExpression(parent)) return useInOperation(parent, node);
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === Kind.ExclamationToken ? 'tested' : 'computed';
  if (ts.isTemplateSpan(parent)) return ts.isTaggedTemplateExpression(parent.parent.parent) ? undefined : 'computed';
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return 'tested';
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent))
    return parent.condition === node ? 'tested' : undefined;
  if (ts.isPropertyAccessExpression(parent))
    return /^(then|catch|finally|constructor)$/.test(parent.name.text) ? undefined : 'computed';
  if (ts.isElementAccessExpression(parent))
    return ts.isPropertyAccessExpression(parent.argumentExpression) ? undefined : 'computed';
  if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent) || ts.isSwitchStatement(parent)) return 'computed';
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return 'computed';
  if (ts.isExpressionStatement(parent)) return ts.isSourceFile(parent.parent) ? undefined : 'dropped';
  if (ts.isPropertyAssignment(parent)) return useOf(parent.parent) === 'shown' ? 'shown' : undefined;
  const isShown =
    ts.isCallExpression(parent) && parent.expression !== node && READS_ARGUMENTS.test(parent.expression.getText());
  return isShown ? 'shown' : undefined;
}

function quoted(node: TypeScript.Node): string {
  const text = node.getText();
  if (text.length <= LONGEST_QUOTE && !text.includes('\n')) return text;
  const method = asMethodCall(node)?.method;
  return method ? `….${method}(…)` : '…';
}

function isPromise(type: TypeScript.Type): boolean {
  return type.getSymbol()?.name === 'Promise';
}

function callsOurs(node: TypeScript.Node, checker: TypeScript.TypeChecker): boolean {
  return ts.isCallExpression(node) && isDeclaredIn('', checker.getResolvedSignature(node)?.declaration);
}

/** The call that made a value: the expression itself, or what a constant was set to. */
function makingCall(node: TypeScript.Node, checker: TypeScript.TypeChecker): TypeScript.Node | undefined {
  if (ts.isCallExpression(node)) return node;
  const declaration = checker.getSymbolAtLocation(node)?.valueDeclaration;
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  const value = isConstant && declaration.initializer ? withoutParentheses(declaration.initializer) : undefined;
  return value && ts.isCallExpression(value) ? value : undefined;
}

function unawaited(node: TypeScript.Node, checker: TypeScript.TypeChecker): Problem | undefined {
  const use = useOf(node);
  const type = use && checker.getTypeAtLocation(node);
  if (!type || isAssigned(node)) return undefined;
  const call = makingCall(node, checker);
  const isOurs = call !== undefined && callsOurs(call, checker);
  if (use === 'tested' && isOurs && call === node && isSparkType(type, 'Column'))
    return problemAt(
      node,
      `${quoted(node)} is a Column, which JavaScript takes as true. Use .and(…), .or(…) or F.not(…).`,
    );
  if (!isPromise(type)) return undefined;
  if (use === 'dropped') {
    const message = `Nothing waits for ${quoted(node)}, so it may end after the cell does. Only top-level statements are awaited for you: put await before it.`;
    return isOurs ? { ...problemAt(node, message), isDoubt: true } : undefined;
  }
  // Testing a variable that may hold a promise is how a cache is written, and printing a promise may be meant.
  const mayBeUnset = !call || (!isOurs && /^(get|at|pop|shift|find)$/.test(asMethodCall(call)?.method ?? ''));
  if ((use === 'tested' && mayBeUnset) || (use === 'shown' && !isOurs)) return undefined;
  const awaited = `await ${quoted(node)}`;
  const needsParentheses = ts.isPropertyAccessExpression(node.parent) || ts.isElementAccessExpression(node.parent);
  return problemAt(
    node,
    `${quoted(node)} is a promise. Did you forget await? Write ${needsParentheses ? `(${awaited})` : awaited}.`,
  );
}

/** `df.columns`, where PySpark has a property and typespark a method. */
function uncalled(node: TypeScript.PropertyAccessExpression, checker: TypeScript.TypeChecker): Problem | undefined {
  const { parent } = node;
  const isCalled = ts.isCallExpression(parent) && parent.expression === node;
  const isUsedAsFunction =
    (ts.isPropertyAccessExpression(parent) && FUNCTION_MEMBERS.includes(parent.name.text)) ||
    ts.isTypeOfExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isExpressionWithTypeArguments(parent);
  if (isCalled || isUsedAsFunction || isAssigned(node) || node.expression.getText().endsWith('.prototype'))
    return undefined;
  const declaration = checker.getSymbolAtLocation(node)?.valueDeclaration;
  if (!declaration || !ts.isMethodDeclaration(declaration) || !ts.isClassDeclaration(declaration.parent))
    return undefined;
  const isStatic = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static;
  if (isStatic || !['spark/', 'ml/', 'automl/'].some((folder) => isDeclaredIn(folder, declaration))) return undefined;
  const signature = checker.getSignatureFromDeclaration(declaration);
  const written = `${quoted(node.expression)}.${node.name.text}()`;
  const advice = signature && isPromise(signature.getReturnType()) ? `await ${written}` : written;
  const isChained = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return problemAt(
    node,
    `${node.name.text} is a method. Did you forget ()? Write ${isChained && advice !== written ? `(${advice})` : advice}.`,
  );
}

/** Finds a promise used as if it were its value, and a method used as if it were its result. */
export function forgottenAwait(node: TypeScript.Node, checker: TypeScript.TypeChecker): Problem | undefined {
  if (ts.isPropertyAccessExpression(node)) return uncalled(node, checker) ?? unawaited(node, checker);
  const isName = ts.isIdentifier(node) && (node.parent as { name?: unknown }).name !== node;
  return isName || ts.isCallExpression(node) ? unawaited(node, checker) : undefined;
}
