import { SparkError, at, didYouMean } from '../../plan/errors.js';
import type { Star } from '../../plan/expression.js';
import { sameName, sqlString } from '../../plan/types.js';
import type { Attribute, Resolved } from '../resolved/expression.js';
import { analyze } from './analyze.js';
import { soleDescendant } from './bound-columns.js';
import { fieldAt, updateField } from './extract.js';
import { type Scope, findIn, findName, matchName, spellName, unresolvedColumn } from './scope.js';

export interface StarColumn {
  readonly name: string;
  readonly expression: Resolved;
}

function asColumns(attributes: readonly Attribute[]): StarColumn[] {
  return attributes.map((expression) => ({ name: expression.name, expression }));
}

function targetColumns(target: readonly string[], scope: Scope): StarColumn[] {
  const { output, hidden = [] } = scope.input;
  const qualified = [...hidden, ...output].filter(
    ({ qualifier }) => qualifier !== undefined && sameName(qualifier, target.join('.')),
  );
  if (qualified.length > 0) return asColumns(qualified);
  const struct = findName(target, scope);
  if (!struct) {
    const suggestion = didYouMean(
      target.join('.'),
      output.flatMap(({ qualifier, name, type }) => (type.kind === 'struct' ? [name] : (qualifier ?? []))),
    );
    throw new SparkError(
      'CANNOT_RESOLVE_STAR_EXPAND',
      `There is no table or struct ${spellName(target)}.${suggestion}`,
    );
  }
  if (struct.type.kind !== 'struct') {
    throw new SparkError(
      'CANNOT_RESOLVE_STAR_EXPAND',
      `${spellName(target)} is ${sqlString(struct.type)}. Only a table or a struct has a *.`,
    );
  }
  return struct.type.fields.map(({ name }, index) => ({ name, expression: fieldAt(struct, index) }));
}

function without(columns: StarColumn[], excluded: NonNullable<Star['except']>, scope: Scope): StarColumn[] {
  const attributes = columns.map(({ name, expression }, id): Attribute => {
    const qualifier = expression.kind === 'attribute' ? expression.qualifier : undefined;
    return { kind: 'attribute', id, name, key: name.toLowerCase(), qualifier, type: expression.type, nullable: true };
  });
  const kept: (StarColumn | undefined)[] = [...columns];
  for (const name of excluded) {
    if (!findIn(name, { attributes }, scope.context)) throw unresolvedColumn(name, attributes);
    const {
      matches: [{ id }],
      used,
    } = matchName(name, { attributes });
    const column = kept[id];
    if (!column) throw new SparkError('EXCEPT_OVERLAPPING_COLUMNS', `EXCEPT names ${spellName(name)} twice.`);
    kept[id] =
      used < name.length
        ? { ...column, expression: updateField(column.expression, name.slice(used), undefined) }
        : undefined;
  }
  return kept.filter((column) => column !== undefined);
}

export function expandStar(star: Star, scope: Scope): StarColumn[] {
  return at(star.origin, () => {
    const { frame, target, pattern, except } = star;
    let columns: StarColumn[];
    if (frame)
      columns = asColumns(
        analyze(frame, scope.context).output.map((attribute) => soleDescendant(attribute, frame, scope)),
      );
    else columns = target ? targetColumns(target, scope) : asColumns(scope.input.output);
    if (pattern !== undefined) columns = columns.filter(({ name }) => new RegExp(`^(?:${pattern})$`, 'i').test(name));
    return except ? without(columns, except, scope) : columns;
  });
}
