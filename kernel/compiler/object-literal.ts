import MagicString from 'magic-string';
import { parseCell } from './syntax.js';
import { transpile } from './transpile.js';
import { ts } from './typescript.js';

/** A cell such as `{ a, b }` means an object, as in Node's REPL. This puts it in parentheses, which shifts it by one. */
export function asObjectLiteral(typed: string): { code: string; map: string } | undefined {
  if (!typed.trimStart().startsWith('{') || !typed.trimEnd().endsWith('}')) return undefined;
  const text = new MagicString(typed).prepend('(').append(')');
  const code = text.toString();
  const [{ expression } = {}] = parseCell(code).statements.filter(ts.isExpressionStatement);
  const inner = expression && ts.isParenthesizedExpression(expression) ? expression.expression : undefined;
  // `{ n = 1 }` and `{ if (a) { … } }` parse as objects too.
  const isObject =
    inner &&
    ts.isObjectLiteralExpression(inner) &&
    inner.end === typed.trimEnd().length + 1 &&
    !inner.properties.some(
      (member) =>
        (ts.isShorthandPropertyAssignment(member) && member.objectAssignmentInitializer) ||
        (ts.isMethodDeclaration(member) && /^(if|for|while|switch)$/.test(member.name.getText())),
    ) &&
    !transpile(code, {}, 0).syntaxError;
  return isObject ? { code, map: text.generateMap({ hires: 'boundary' }).toString() } : undefined;
}
