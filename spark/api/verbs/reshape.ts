import { SparkError, illegalArgument } from '../../plan/errors.js';
import { type Expression, alias, call, cast, columnAt, literal, sortOrder } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import {
  type DataType,
  STRING,
  childTypes,
  isDatetime,
  isNumeric,
  quoteName,
  sameName,
  simpleString,
} from '../../plan/types.js';
import { checkedText, namedArguments, spread } from '../arguments.js';
import { columnExpression, columnNamed } from '../column.js';
import type { DataFrame } from '../data-frame.js';
import type { ColumnOrName } from '../row-types.js';

export interface UnpivotOptions {
  /** The columns that stay. */
  ids: ColumnOrName | readonly ColumnOrName[];
  /** The columns that become rows. By default, all the others. */
  values?: ColumnOrName | readonly ColumnOrName[] | null;
  /** The new column that holds their names. */
  variableColumnName: string;
  /** The new column that holds their values. */
  valueColumnName: string;
}

export function unpivot(input: Relation, args: readonly unknown[]): Relation {
  const {
    ids = [],
    values,
    variableColumnName,
    valueColumnName,
  } = namedArguments<UnpivotOptions>('unpivot', ['ids', 'values', 'variableColumnName', 'valueColumnName'], args);
  return {
    kind: 'unpivot',
    input,
    ids: spread([ids]).map(columnExpression),
    groups: values ? spread([values]).map((column) => ({ columns: [columnExpression(column)] })) : undefined,
    nameColumn: checkedText(variableColumnName, 'variableColumnName'),
    valueColumns: [checkedText(valueColumnName, 'valueColumnName')],
    includeNulls: true,
  };
}

export function transpose(frame: DataFrame, indexColumn: string | undefined): DataFrame {
  return frame.derive(({ fields }): Relation => {
    const index = indexColumn === undefined ? columnAt(0) : columnNamed(indexColumn);
    const others = fields.filter(({ name }, position) =>
      indexColumn === undefined ? position > 0 : !sameName(name, indexColumn),
    );
    const known: Relation = { kind: 'filter', input: frame.plan, condition: call('isnotnull', index) };
    const long: Relation = {
      kind: 'unpivot',
      input: known,
      ids: [index],
      nameColumn: 'key',
      valueColumns: ['value'],
      includeNulls: true,
    };
    const wide: Relation = {
      kind: 'pivot',
      input: long,
      keys: [columnAt(1)],
      column: columnAt(0),
      aggregates: [call('first', columnAt(2))],
    };
    const order = call(
      'array_position',
      literal(
        others.map(({ name }) => name),
        { kind: 'array', elementType: STRING, containsNull: false },
      ),
      columnAt(0),
    );
    return { kind: 'sort', input: wide, orders: [sortOrder(order)] };
  });
}

/** `to` casts only where storing a value in a table would. */
function converted(value: Expression, from: DataType, to: DataType, name: string): Expression {
  if (from.kind === 'struct' && to.kind === 'struct') {
    const members = to.fields.flatMap((member): Expression[] => {
      const own = from.fields.find((candidate) => sameName(candidate.name, member.name));
      const key = literal(member.name, STRING);
      return [
        key,
        own
          ? converted({ kind: 'extract', child: value, key }, own.dataType, member.dataType, member.name)
          : literal(null, member.dataType),
      ];
    });
    return call('when', call('isnotnull', value), call('named_struct', ...members));
  }
  if (from.kind === 'array' && to.kind === 'array' && childTypes(to.elementType).length > 0) {
    const element = `element_of_${name}`;
    return call('transform', value, {
      kind: 'lambda',
      parameters: [element],
      body: converted({ kind: 'column', name: [element] }, from.elementType, to.elementType, element),
    });
  }
  const isSafe =
    [from.kind, 'string'].includes(to.kind) ||
    from.kind === 'void' ||
    [isNumeric, isDatetime].some((family) => family(from) && family(to));
  if (!isSafe)
    throw new SparkError(
      'INVALID_COLUMN_OR_FIELD_DATA_TYPE',
      `${quoteName(name)} is ${simpleString(from)}, which does not become ${simpleString(to)} without a cast.`,
    );
  return cast(value, to);
}

export function conform(frame: DataFrame, target: DataType): DataFrame {
  if (target.kind !== 'struct') throw illegalArgument("to takes a schema, such as 'id int, name string'.");
  return frame.derive(({ fields }): Relation => {
    const items = target.fields.map(({ name, dataType, nullable }) => {
      const index = fields.findIndex((own) => sameName(own.name, name));
      if (index < 0) return alias(nullable ? literal(null, dataType) : columnNamed(quoteName(name)), name);
      if (fields[index].nullable && !nullable)
        throw new SparkError(
          'NULLABLE_COLUMN_OR_FIELD',
          `${quoteName(name)} may hold nulls, and the schema forbids them.`,
        );
      return alias(converted(columnAt(index), fields[index].dataType, dataType, name), name);
    });
    return { kind: 'select', input: frame.plan, items };
  });
}
