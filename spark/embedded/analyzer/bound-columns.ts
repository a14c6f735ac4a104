import { SparkError } from '../../plan/errors.js';
import type { Relation } from '../../plan/relation.js';
import { quoteName } from '../../plan/types.js';
import { type Attribute, type Resolved, withName } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { analyze } from './analyze.js';
import { type Scope, findIn, followPath, matchName, unresolvedColumn } from './scope.js';

/** One place where a frame's column turns up. `direct` is false once the frame has been changed on a join's side. */
interface Sighting {
  readonly id: number;
  readonly direct: boolean;
}

function sightings(plan: Analyzed, frameId: number, id: number): Sighting[] {
  const renamings: ReadonlyMap<number, Attribute>[] = [];
  let node = plan;
  while (node.frameId !== frameId && ('input' in node || node.kind === 'setOperation')) {
    if (node.kind === 'project' && node.reborn) renamings.unshift(node.reborn);
    node = 'input' in node ? node.input : node.left;
  }
  let found: Sighting[] = node.frameId === frameId ? [{ id, direct: true }] : [];
  if (node.kind === 'join' && found.length === 0) {
    found = [node.left, node.right].flatMap((side) => {
      const isFrame =
        (side.kind === 'project' && side.reborn && side.frameId === undefined ? side.input : side).frameId === frameId;
      return sightings(side, frameId, id).map((sighting) => ({ ...sighting, direct: isFrame }));
    });
  }
  return found.map((sighting) => ({
    ...sighting,
    id: renamings.reduce((current, renaming) => renaming.get(current)?.id ?? current, sighting.id),
  }));
}

/** The columns in scope that `attribute` of `frame` has become. There are two where a frame is joined to itself. */
export function descendantsOf(attribute: Attribute, frame: Relation, scope: Scope): Attribute[] {
  const seen = sightings(scope.input, frame.frameId!, attribute.id);
  const places = seen.length > 0 ? seen : [{ id: attribute.id, direct: true }];
  for (const { attributes } of scope.namespaces()) {
    const present = places.flatMap(({ id, direct }) => {
      const column = attributes.find((candidate) => candidate.id === id);
      return column ? [{ column, direct }] : [];
    });
    const direct = present.filter((place) => place.direct);
    if (present.length > 0) return (direct.length > 0 ? direct : present).map(({ column }) => column);
  }
  return [];
}

export function soleDescendant(attribute: Attribute, frame: Relation, scope: Scope): Attribute {
  const columns = descendantsOf(attribute, frame, scope);
  if (columns.length === 1) return columns[0];
  const name = quoteName(attribute.name);
  if (columns.length === 0) {
    throw new SparkError(
      'MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT',
      `The column ${name} belongs to another frame, or was replaced or dropped on the way here.`,
    );
  }
  throw new SparkError(
    'AMBIGUOUS_COLUMN_REFERENCE',
    `The column ${name} is on both sides of a join. Give each side an alias, and write F.col('side.name').`,
  );
}

/** The column that a name finds in the frame that it is bound to, and the rest of the name. */
export function boundAttribute(
  name: readonly string[],
  frame: Relation,
  scope: Scope,
): { attribute: Attribute; used: number } {
  const { output, hidden = [] } = analyze(frame, scope.context);
  for (const namespace of [{ attributes: output }, { attributes: hidden, qualifiedOnly: true }]) {
    if (!findIn(name, namespace, scope.context)) continue;
    const { matches, used } = matchName(name, namespace);
    return { attribute: matches[0], used };
  }
  throw unresolvedColumn(name, output);
}

/** Resolves `df.col(name)`. */
export function resolveBound(name: readonly string[], frame: Relation, scope: Scope): Resolved {
  const { attribute, used } = boundAttribute(name, frame, scope);
  return followPath(withName(soleDescendant(attribute, frame, scope), name[used - 1]), name.slice(used), scope.context);
}
