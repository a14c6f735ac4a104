import { STOP_CHECK } from './hooks.js';
import { type TypeScript, ts } from './typescript.js';

/**
 * Makes code end when its cell has been stopped: after each `await`, and in place of each `catch`. The check is a
 * global that may be missing, so that a function still works when its text is sent to a worker.
 */
function stopChecks(cellId: number): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  return (context) => {
    const make = context.factory;
    const check = (): TypeScript.Expression =>
      make.createCallChain(
        make.createPropertyAccessExpression(make.createIdentifier('globalThis'), STOP_CHECK),
        make.createToken(ts.SyntaxKind.QuestionDotToken),
        undefined,
        [make.createNumericLiteral(cellId)],
      );
    const checkedFirst = (body: TypeScript.Statement): TypeScript.Block =>
      make.createBlock([make.createExpressionStatement(check()), body], true);
    const visit = (original: TypeScript.Node): TypeScript.Node => {
      const node = ts.visitEachChild(original, visit, context);
      if (ts.isAwaitExpression(node))
        return make.createElementAccessExpression(make.createArrayLiteralExpression([node, check()]), 0);
      if (ts.isCatchClause(node))
        return make.updateCatchClause(node, node.variableDeclaration, checkedFirst(node.block));
      if (ts.isForOfStatement(node) && node.awaitModifier) {
        const { awaitModifier, initializer, expression, statement } = node;
        return make.updateForOfStatement(node, awaitModifier, initializer, expression, checkedFirst(statement));
      }
      return node;
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}

export interface Transpiled {
  readonly code: string;
  readonly map: string;
  readonly syntaxError: TypeScript.Diagnostic | undefined;
}

/** TypeScript as JavaScript, unchecked. `cellId` is the cell that the code comes from, or 0 for a file. */
export function transpile(
  text: string,
  compilerOptions: TypeScript.CompilerOptions,
  cellId: number,
  fileName = 'cell.ts',
): Transpiled {
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    compilerOptions,
    fileName,
    reportDiagnostics: true,
    transformers: /\b(await|catch)\b/.test(text) ? { before: [stopChecks(cellId)] } : undefined,
  });
  return {
    code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ''),
    map: sourceMapText!,
    syntaxError: diagnostics?.find(({ file }) => file !== undefined),
  };
}
