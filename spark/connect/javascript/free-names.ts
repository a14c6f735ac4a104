import { type AnyNode, parse } from 'acorn';
import { analyze } from 'eslint-scope';

/** How a function uses a name that it does not declare. */
export interface FreeName {
  /** The members that it reads by name, or undefined where it uses the value as a whole. */
  members: Set<string> | undefined;
  /** The name itself, if it is assigned to, and each such member. */
  readonly assigned: Set<string>;
}

export interface FunctionSource {
  /** An expression whose value is the function. */
  readonly expression: string;
  readonly freeNames: ReadonlyMap<string, FreeName>;
}

function parseFunction(source: string): { expression: string; tree: AnyNode } | undefined {
  // The text of a method is no expression by itself.
  for (const expression of [`(${source})`, `Object.values({ ${source} })[0]`]) {
    try {
      return { expression, tree: parse(expression, { ecmaVersion: 'latest', sourceType: 'module', ranges: true }) };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

function parentsIn(tree: AnyNode): Map<unknown, AnyNode> {
  const parents = new Map<unknown, AnyNode>();
  const pending = [tree];
  for (const node of pending) {
    for (const child of Object.values(node).flat() as (AnyNode | null)[]) {
      if (typeof child?.type !== 'string') continue;
      parents.set(child, node);
      pending.push(child);
    }
  }
  return parents;
}

/** Undefined for a function with no source, such as a native or a bound one. */
export function readFunction(fn: object): FunctionSource | undefined {
  const parsed = parseFunction(Function.prototype.toString.call(fn));
  if (!parsed) return undefined;
  const parents = parentsIn(parsed.tree);
  const freeNames = new Map<string, FreeName>();
  for (const reference of analyze(parsed.tree as never, { ecmaVersion: 2022, sourceType: 'module' }).globalScope!
    .through) {
    const { identifier } = reference;
    const use = freeNames.get(identifier.name) ?? { members: new Set<string>(), assigned: new Set<string>() };
    const parent = parents.get(identifier)!;
    const above = parents.get(parent);
    freeNames.set(identifier.name, use);
    if (reference.isWrite()) use.assigned.add(identifier.name);
    if (parent.type === 'MemberExpression' && !parent.computed && parent.property.type === 'Identifier') {
      use.members?.add(parent.property.name);
      if (above?.type === 'UpdateExpression' || (above?.type === 'AssignmentExpression' && above.left === parent))
        use.assigned.add(parent.property.name);
    } else if (parent.type !== 'BinaryExpression' || parent.operator !== 'in' || parent.left.type !== 'Literal')
      use.members = undefined;
    else use.members?.add(String(parent.left.value));
  }
  return { expression: parsed.expression, freeNames };
}
