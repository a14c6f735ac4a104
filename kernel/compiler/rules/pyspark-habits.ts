import { missingMemberAdvice } from '../../../spark/api/missing-members.js';
import { type Problem, problemAt } from '../diagnostics.js';
import { isAssigned } from '../syntax.js';
import { type TypeScript, ts } from '../typescript.js';
import { columnsOf, isSparkType } from './frames.js';

const METHODS: Readonly<Record<string, string>> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'multiply',
  '/': 'divide',
  '%': 'mod',
  '>': 'gt',
  '>=': 'geq',
  '<': 'lt',
  '<=': 'leq',
  '==': 'equalTo',
  '===': 'equalTo',
  '!=': 'notEqual',
  '!==': 'notEqual',
  '&': 'and',
  '|': 'or',
};

function columnAsProperty(
  node: TypeScript.PropertyAccessExpression | TypeScript.ElementAccessExpression,
  checker: TypeScript.TypeChecker,
): Problem | undefined {
  const key = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  if (!(ts.isPropertyAccessExpression(node) || ts.isStringLiteralLike(key)) || isAssigned(node)) return undefined;
  const name = (key as TypeScript.Identifier).text;
  const frame = checker.getTypeAtLocation(node.expression);
  if (!isSparkType(frame, 'DataFrame') || checker.getPropertyOfType(frame.getNonNullableType(), name)) return undefined;
  // Any other name after a dot may be a misspelt method, for which TypeScript has the better advice.
  const isColumn =
    ts.isElementAccessExpression(node) || columnsOf(frame, checker)?.some((column) => column.name === name);
  return isColumn ? problemAt(node, `A frame's columns are not its properties. Write .col('${name}').`) : undefined;
}

function missingMember(node: TypeScript.Node, checker: TypeScript.TypeChecker): Problem | undefined {
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const owner = checker.getTypeAtLocation(node.expression);
  const name = owner.getNonNullableType().getSymbol()?.name ?? '';
  const advice = missingMemberAdvice(name, node.name.text);
  return advice && isSparkType(owner, name) ? problemAt(node, advice) : undefined;
}

function operatorOnColumn(node: TypeScript.BinaryExpression, checker: TypeScript.TypeChecker): Problem | undefined {
  const operator = node.operatorToken.getText();
  if (!Object.hasOwn(METHODS, operator) || !isSparkType(checker.getTypeAtLocation(node.left), 'Column'))
    return undefined;
  // Variables may be compared to see whether they hold the same Column, or none.
  if (/^[=!]=/.test(operator) && !ts.isCallExpression(node.left)) return undefined;
  return problemAt(node, `A Column has no ${operator} operator. Write .${METHODS[operator]}(…).`);
}

/** Finds what Python's operators and indexing do for PySpark, and JavaScript's cannot. */
export function pysparkHabit(node: TypeScript.Node, checker: TypeScript.TypeChecker): Problem | undefined {
  if (ts.isBinaryExpression(node)) return operatorOnColumn(node, checker);
  const isAccess = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  return isAccess ? (columnAsProperty(node, checker) ?? missingMember(node, checker)) : undefined;
}
