import { withoutMarks } from '../compiler/checked-text.js';
import { columnsOf, isFrame, isSparkType } from '../compiler/rules/frames.js';
import { isDeclaredIn } from '../compiler/service.js';
import { asMethodCall, isReference, nodesIn } from '../compiler/syntax.js';
import { type TypeScript, ts } from '../compiler/typescript.js';
import type { TableListing } from '../session/messages.js';

type Columns = TableListing['columns'];

/** What a string is for, where that is more than its type says. */
export type StringContext =
  /** `isExact` where a name is taken as it stands, so that one with a dot needs no backticks. */
  | { readonly kind: 'column'; readonly columns: Columns; readonly isExact: boolean }
  | { readonly kind: 'expression'; readonly columns: Columns }
  | { readonly kind: 'statement' | 'table' | 'path' };

const TAKES_EXPRESSION = /^(filter|where|selectExpr|expr)$/;
const TAKES_PATH = /^(parquet|csv|json|text|textFile|load|save|readFile(Sync)?|readCSV|saveAsTextFile)$/;
/** Their strings are values or new names. */
const TAKES_NO_COLUMN = /^(lit|alias|name|as|toDF|udf|when|create\w*TempView|registerTempTable|option|format|mode)$/;

/** Finds what the frames around a string have to offer. */
export class StringContexts {
  readonly #checker: TypeScript.TypeChecker;

  constructor(checker: TypeScript.TypeChecker) {
    this.#checker = checker;
  }

  of(literal: TypeScript.Node): StringContext | undefined {
    const { parent } = literal;
    if (ts.isElementAccessExpression(parent)) return this.#asColumn(this.#columnsOf(parent.expression), true);
    const calls = this.#callsAround(literal);
    if (calls.length === 0) return undefined;
    const [nearest] = calls;
    const step = asMethodCall(nearest);
    const name = step?.method ?? (ts.isCallExpression(nearest) ? nearest.expression.getText() : '');
    const receiver = step && this.#checker.getTypeAtLocation(step.receiver);
    const isFirst = nearest.arguments?.[0] === literal;
    if (receiver && isFirst && isSparkType(receiver, 'SparkSession', 'SQLContext') && /^(sql|table)$/.test(name))
      return { kind: name === 'sql' ? 'statement' : 'table' };
    if (TAKES_PATH.test(name) && parent === nearest) return { kind: 'path' };
    const isValue = receiver && isSparkType(receiver, 'Column') && parent === nearest;
    if (isValue || TAKES_NO_COLUMN.test(name) || (name === 'withColumnRenamed' && !isFirst)) return undefined;
    const isOurs = isDeclaredIn('', this.#checker.getResolvedSignature(nearest)?.declaration);
    let columns =
      (isOurs ? calls : [nearest]).map((call) => this.#columnsFor(call, isOurs)).find(({ length }) => length > 0) ?? [];
    // A Column that is made apart from any frame is most likely for one that the cell names.
    if (columns.length === 0 && isOurs && !(receiver && isFrame(receiver)))
      columns = this.#columnsIn(literal.getSourceFile());
    return TAKES_EXPRESSION.test(name) && isOurs
      ? { kind: 'expression', columns }
      : this.#asColumn(columns, !isOurs || /^(withColumn|withColumnRenamed|drop)$/.test(name));
  }

  #asColumn(columns: Columns, isExact: boolean): StringContext | undefined {
    return columns.length > 0 ? { kind: 'column', columns, isExact } : undefined;
  }

  /** The calls that a node is in the arguments of, from the inside out. */
  #callsAround(node: TypeScript.Node): (TypeScript.CallExpression | TypeScript.NewExpression)[] {
    const { parent } = node;
    if (ts.isStatement(parent) || ts.isSourceFile(parent)) return [];
    const isArgument = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== node;
    return [...(isArgument ? [parent] : []), ...this.#callsAround(parent)];
  }

  #columnsFor(call: TypeScript.CallExpression | TypeScript.NewExpression, isOurs: boolean): Columns {
    const step = asMethodCall(call);
    const first = call.arguments?.[0];
    const ofArgument = first && isOurs && !ts.isStringLiteralLike(first) ? this.#columnsOf(first) : [];
    if (!step) return ofArgument;
    const own = this.#columnsOf(step.receiver);
    // After a join or an SQL expression the type is loose, and the frames that went in are the best guide.
    const isLoose = own.length === 0 && isFrame(this.#checker.getTypeAtLocation(step.receiver));
    return [...(isLoose ? this.#columnsIn(step.receiver) : own), ...ofArgument];
  }

  /** The columns of the frames that are named in a node, and the names that it gives to new ones. */
  #columnsIn(root: TypeScript.Node): Columns {
    return [...nodesIn(root)].flatMap((node) => {
      const step = asMethodCall(node);
      const given = step && /^(alias|withColumn)$/.test(step.method) ? step.call.arguments.at(0) : undefined;
      const isColumn = step?.method === 'withColumn' || (given && !isFrame(this.#checker.getTypeAtLocation(node)));
      if (given && isColumn && ts.isStringLiteralLike(given)) return [{ name: given.text, type: '' }];
      return isReference(node) && !ts.findAncestor(node, ts.isTypeNode) ? this.#columnsOf(node) : [];
    });
  }

  /** The columns of a Spark frame, or of the Danfo frame that `-o` made. */
  #columnsOf(node: TypeScript.Node): Columns {
    const checker = this.#checker;
    const type = checker.getTypeAtLocation(node);
    const isLocal =
      type.isIntersection() && isDeclaredIn('vendor/danfo/', type.types.at(-1)!.getSymbol()?.declarations?.[0]);
    const symbols = isLocal
      ? type.types[0].getProperties().filter(({ flags }) => flags & ts.SymbolFlags.Accessor)
      : columnsOf(type, checker);
    return (symbols ?? []).map((symbol) => ({
      name: symbol.name,
      type:
        ts.displayPartsToString(symbol.getDocumentationComment(checker)) ||
        withoutMarks(checker.typeToString(checker.getTypeOfSymbol(symbol))),
    }));
  }
}
