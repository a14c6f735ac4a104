import { SparkError, didYouMean } from '../../plan/errors.js';
import type { WindowSpec } from '../../plan/expression.js';
import { STRING, quoteName, sameName } from '../../plan/types.js';
import { type Attribute, type Resolved, constant, newAttribute, withName } from '../resolved/expression.js';
import type { Analyzed, Definition } from '../resolved/relation.js';
import type { Context } from './context.js';
import { extractValue } from './extract.js';

/** Columns that a name may find. Each stands for itself, or for its entry in `meanings`. */
export interface Namespace {
  readonly attributes: readonly Attribute[];
  readonly meanings?: ReadonlyMap<number, Resolved>;
  readonly qualifiedOnly?: boolean;
}

/** What an expression can see. */
export interface Scope {
  readonly context: Context;
  /** The plan that `*` and `df.col(…)` refer to. */
  readonly input: Analyzed;
  /** Searched in order. It is a function, since most names are found in the first. */
  readonly namespaces: () => Iterable<Namespace>;
  /** The scope inside an aggregate function, where that differs: in HAVING and ORDER BY. */
  readonly insideAggregates?: Scope;
  readonly windows?: ReadonlyMap<string, WindowSpec>;
  readonly depth: number;
}

export function namespacesOf(plan: Analyzed): Namespace[] {
  return [{ attributes: plan.output }, { attributes: plan.hidden ?? [], qualifiedOnly: true }];
}

export function scopeOf(
  input: Analyzed,
  context: Context,
  namespaces: Scope['namespaces'] = () => namespacesOf(input),
): Scope {
  return { context, input, namespaces, depth: 0 };
}

export const ONE_ROW: Analyzed = { kind: 'values', rows: [[]], output: [] };

/** The plan and those below it whose columns a filter or a sort can still read. */
export function* reachablePlans(top: Analyzed): Generator<Analyzed> {
  for (let plan = top; ; plan = plan.input) {
    yield plan;
    if (!('input' in plan) || plan.kind === 'aggregate' || (plan.kind === 'project' && plan.opaque)) return;
  }
}

export function spellName(name: readonly string[]): string {
  return name.map(quoteName).join('.');
}

/** The columns that a name's first parts find, and how many parts that took. A qualifier is tried first. */
export function matchName(
  name: readonly string[],
  { attributes, qualifiedOnly }: Namespace,
): { matches: Attribute[]; used: number } {
  for (let used = Math.min(name.length, 4); used >= 2; used--) {
    const key = name[used - 1].toLowerCase();
    const qualifier = name
      .slice(0, used - 1)
      .join('.')
      .replace(/^(spark_catalog\.)?default\.(?=.)/i, '');
    const matches = attributes.filter(
      (candidate) => candidate.key === key && sameName(candidate.qualifier ?? '', qualifier),
    );
    if (matches.length > 0) return { matches, used };
  }
  const key = name[0].toLowerCase();
  return { matches: qualifiedOnly ? [] : attributes.filter((candidate) => candidate.key === key), used: 1 };
}

/** Follows the parts of a name that come after its column. */
export function followPath(column: Resolved, path: readonly string[], context: Context): Resolved {
  return path.reduce((child, part) => extractValue(child, constant(part, STRING), context.analysis.zone), column);
}

export function findIn(name: readonly string[], namespace: Namespace, context: Context): Resolved | undefined {
  const { matches, used } = matchName(name, namespace);
  const [first] = matches;
  if (!first) return undefined;
  if (matches.some(({ id }) => id !== first.id)) {
    const options = matches
      .map((match) => spellName(match.qualifier ? [match.qualifier, match.name] : [match.name]))
      .join(', ');
    const condition = namespace.meanings ? 'AMBIGUOUS_LATERAL_COLUMN_ALIAS' : 'AMBIGUOUS_REFERENCE';
    throw new SparkError(
      condition,
      `${spellName(name)} could be any of ${options}. Qualify it, use df.col(…), or rename a column.`,
    );
  }
  return followPath(namespace.meanings?.get(first.id) ?? withName(first, name[used - 1]), name.slice(used), context);
}

export function findName(name: readonly string[], scope: Scope): Resolved | undefined {
  for (const namespace of scope.namespaces()) {
    const found = findIn(name, namespace, scope.context);
    if (found) return found;
  }
  return scope.context.outer?.find(name);
}

export function unresolvedColumn(name: readonly string[], candidates: readonly Attribute[]): SparkError {
  const suggestion = didYouMean(
    name.at(-1)!,
    candidates.map((candidate) => candidate.name),
  );
  const dotted = name.length > 1 && candidates.some((candidate) => sameName(candidate.name, name.join('.')));
  const advice = dotted ? ' A name with a dot in it goes in backticks.' : '';
  return new SparkError(
    `UNRESOLVED_COLUMN.${suggestion ? 'WITH' : 'WITHOUT'}_SUGGESTION`,
    `There is no column ${spellName(name)}.${suggestion}${advice}`,
  );
}

/** The query around a subquery. What the subquery reads of it is passed in as captures. */
export class OuterQuery {
  readonly captures: Definition[] = [];
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  find(
    name: readonly string[],
    lookUp = (scope: Scope): Resolved | undefined => findName(name, scope),
  ): Resolved | undefined {
    const expression = lookUp(this.#scope);
    if (!expression) return undefined;
    const earlier = this.captures.find(
      (capture) =>
        capture.expression.kind === 'attribute' &&
        expression.kind === 'attribute' &&
        capture.expression.id === expression.id,
    );
    if (earlier) return earlier.attribute;
    const attribute: Attribute = {
      ...newAttribute(name.at(-1)!, expression.type, expression.nullable),
      boundBy: 'outerQuery',
    };
    this.captures.push({ attribute, expression });
    return attribute;
  }
}

export function amongFieldNames(name: string, columns: readonly Attribute[]): SparkError {
  return new SparkError(
    'UNRESOLVED_COLUMN_AMONG_FIELD_NAMES',
    `There is no column ${quoteName(name)} among ${columns.map((column) => quoteName(column.name)).join(', ')}.`,
  );
}
