import { SparkError } from '../../plan/errors.js';
import type { SetOperation } from '../../plan/relation.js';
import {
  type DataType,
  type StructField,
  quoteName,
  sameName,
  sameType,
  sqlString,
  structOf,
} from '../../plan/types.js';
import { type Attribute, type Resolved, constant, operation } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import type { Emitter } from '../sql/emitter.js';
import { type Sql, castSql, memberSql, structSql, unlessNull } from '../sql/text.js';
import { widerType, withFieldNamesOf } from '../types/widening.js';
import type { Context } from './context.js';
import { checkComparable, distinctRows } from './distinct.js';
import { type Item, asItems } from './items.js';
import { castColumns, project } from './projection.js';
import { amongFieldNames } from './scope.js';

/** `type` with its struct fields in the order of `model`'s. With `allowMissing`, the fields that it lacks are added. */
function alignedType(type: DataType, model: DataType, allowMissing: boolean): DataType {
  if (type.kind === 'array' && model.kind === 'array')
    return { ...type, elementType: alignedType(type.elementType, model.elementType, allowMissing) };
  if (type.kind !== 'struct' || model.kind !== 'struct') return type;
  const ordered = model.fields.map((wanted): StructField => {
    const own = type.fields.find(({ name }) => sameName(name, wanted.name));
    if (own) return { ...own, dataType: alignedType(own.dataType, wanted.dataType, allowMissing) };
    if (allowMissing) return { ...wanted, nullable: true };
    throw new SparkError(
      'FIELD_NOT_FOUND',
      `The struct ${sqlString(type)} has no field ${quoteName(wanted.name)}. Pass allowMissingColumns to fill it with nulls.`,
    );
  });
  return structOf([
    ...ordered,
    ...type.fields.filter(({ name }) => !model.fields.some((wanted) => sameName(name, wanted.name))),
  ]);
}

function rearrangeSql(sql: Sql, from: DataType, to: DataType, emit: Emitter): string {
  if (from.kind === 'array' && to.kind === 'array') {
    return `list_transform(${sql}, ${emit.lambda((element) => rearrangeSql(element, from.elementType, to.elementType, emit))})`;
  }
  if (from.kind !== 'struct' || to.kind !== 'struct') return `${sql}`;
  const members = to.fields.map(({ name, dataType }) => {
    const index = from.fields.findIndex((own) => sameName(own.name, name));
    return index < 0
      ? castSql('NULL', dataType)
      : rearrangeSql(memberSql(sql, index), from.fields[index].dataType, dataType, emit);
  });
  return unlessNull([sql], structSql(members));
}

function alignedItem(column: Attribute | undefined, model: Attribute, allowMissing: boolean): Item {
  if (!column) return { expression: constant(null, model.type), names: [model.name] };
  const type = alignedType(column.type, model.type, allowMissing);
  if (sameType(type, column.type)) return { expression: column };
  const expression: Resolved = operation('rearrange', type, [column], ([value], emit) =>
    rearrangeSql(value, column.type, type, emit),
  );
  return { expression, names: [column.name] };
}

/** The plan with its columns in the order of `model`'s, and then its others. */
function alignedTo(model: Analyzed, plan: Analyzed, allowMissing: boolean): Analyzed {
  const byKey = new Map(plan.output.map((attribute) => [attribute.key, attribute]));
  if (byKey.size < plan.output.length)
    throw new SparkError('COLUMN_ALREADY_EXISTS', 'unionByName needs columns whose names differ.');
  const items = model.output.map((wanted) => {
    const column = byKey.get(wanted.key);
    if (!column && !allowMissing) throw amongFieldNames(wanted.name, plan.output);
    byKey.delete(wanted.key);
    return alignedItem(column, wanted, allowMissing);
  });
  return project(plan, [...items, ...asItems([...byKey.values()])]);
}

export function commonColumnTypes(left: Analyzed, right: Analyzed, operator: string): DataType[] {
  if (left.output.length !== right.output.length) {
    throw new SparkError(
      'NUM_COLUMNS_MISMATCH',
      `The sides of ${operator} have ${left.output.length} and ${right.output.length} columns.`,
    );
  }
  return left.output.map(({ type, name }, index) => {
    const other = right.output[index].type;
    // Structs whose fields differ only in their names go by position.
    const renamed = withFieldNamesOf(type, other);
    const common = widerType(type, sameType(type, renamed) ? renamed : other);
    if (common) return common;
    throw new SparkError(
      'INCOMPATIBLE_COLUMN_TYPE',
      `Column ${index + 1} of ${operator}, ${quoteName(name)}, is ${sqlString(type)} on one side and ${sqlString(other)} on the other.`,
    );
  });
}

export function combine(
  node: Pick<SetOperation, 'operator' | 'all'>,
  first: Analyzed,
  second: Analyzed,
  context: Context,
): Analyzed {
  const { operator, all } = node;
  const types = commonColumnTypes(first, second, operator.toUpperCase());
  const [left, right] = [first, second].map((side) => castColumns(side, types, context));
  const output = left.output.map((attribute, index) => {
    const other = right.output[index].nullable;
    const nullable =
      operator === 'union' ? attribute.nullable || other : attribute.nullable && (other || operator === 'except');
    return { ...attribute, type: types[index], nullable };
  });
  if (operator !== 'union') checkComparable(output);
  const plan: Analyzed = { kind: 'setOperation', operator, all: all || operator === 'union', left, right, output };
  return operator === 'union' && !all ? distinctRows(plan) : plan;
}

export function analyzeSetOperation(node: SetOperation, first: Analyzed, second: Analyzed, context: Context): Analyzed {
  if (!node.byName) return combine(node, first, second, context);
  const { allowMissing } = node.byName;
  const right = alignedTo(first, second, allowMissing);
  return combine(node, allowMissing ? alignedTo(right, first, true) : first, right, context);
}
