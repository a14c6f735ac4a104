import type { InsertStatement } from '../../parser/definitions.js';
import type { Insert, TableInfo } from '../../plan/command.js';
import { SparkError, illegalArgument } from '../../plan/errors.js';
import { STAR, alias, cast } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import { type DataType, quoteName, sameName } from '../../plan/types.js';
import type { Runtime } from '../runtime.js';
import { type Remainder, changedTable } from './definitions.js';

/** PARTITION names every partition column once, and fixes the values of the first of them. */
function checkPartition(partition: InsertStatement['partition'], { name: table, partitionBy }: TableInfo): void {
  const names = partition.map(([column]) => column);
  const repeated = names.find((name, index) => names.findIndex((other) => sameName(other, name)) < index);
  if (repeated !== undefined) throw new SparkError('DUPLICATE_KEY', `PARTITION names ${quoteName(repeated)} twice.`);
  const stray = names.find((name) => !partitionBy.some((column) => sameName(column, name)));
  if (stray !== undefined)
    throw new SparkError('PARTITIONS_NOT_FOUND', `${quoteName(table)} is not partitioned by ${quoteName(stray)}.`);
  const all = partitionBy.map(quoteName).join(', ');
  if (names.length < partitionBy.length) throw illegalArgument(`PARTITION must name all of ${all}.`);
  const isFixed = partitionBy.map((column) => partition.some(([name, value]) => value && sameName(name, column)));
  if (isFixed.some((fixed, index) => fixed && isFixed[index - 1] === false))
    throw illegalArgument(`Of the partition columns ${all}, those with a value must come before those with none.`);
}

/** The command with the values of PARTITION added to its rows. */
function intoPartition(command: Insert, partition: InsertStatement['partition'], table: TableInfo): Insert {
  checkPartition(partition, table);
  const { fields } = table.schema;
  const typeOf = (column: string): DataType => fields.find(({ name }) => sameName(name, column))!.dataType;
  const fixed = partition.flatMap(([column, value]) => (value ? [[column, cast(value, typeOf(column))] as const] : []));
  const fixedNames = fixed.map(([column]) => column);
  const others =
    command.columns ??
    fields.map(({ name }) => name).filter((name) => !fixedNames.some((column) => sameName(column, name)));
  return {
    ...command,
    fixed,
    input: {
      kind: 'select',
      input: command.input,
      items: [STAR, ...fixed.map(([column, value]) => alias(value, column))],
    },
    columns: others === 'byName' ? others : [...others, ...fixedNames],
  };
}

export function insert(
  { name: parts, columns, partition, overwrite }: InsertStatement,
  input: Relation,
  runtime: Runtime,
): Remainder {
  const command: Insert = { kind: 'insert', name: changedTable(parts, runtime), input, columns, overwrite };
  return async (engine) => {
    const table = (await engine.tables()).find(({ name }) => name === command.name);
    await engine.run(table && partition.length > 0 ? intoPartition(command, partition, table) : command);
  };
}
