import { type Command, type CreateTable, DECLARED_TEXT_TYPE, type Insert, type Write } from '../plan/command.js';
import { SparkError, didYouMean } from '../plan/errors.js';
import { call, column as columnCalled } from '../plan/expression.js';
import type { Relation } from '../plan/relation.js';
import type { Settings } from '../plan/settings.js';
import {
  type StructField,
  type StructType,
  allNullable,
  quoteName,
  sameName,
  sqlString,
  structOf,
} from '../plan/types.js';
import type { TimeZone } from '../plan/values/time-zone.js';
import { project } from './analyzer/projection.js';
import { tableColumn } from './duckdb/stored-rows.js';
import { checkDistinctNames, overwritesDynamically } from './files/write.js';
import type { Query } from './lower/query.js';
import { prepareSelect } from './lower/relations.js';
import { type Resolved, constant, operation } from './resolved/expression.js';
import { type Analyzed, type MemoryTable, attributesOf, schemaOf } from './resolved/relation.js';
import { storageType } from './sql/storage-types.js';
import { raise, when } from './sql/text.js';
import { canAssign } from './types/cast-rules.js';
import { implicitCast } from './types/coercion.js';

type Analyze = (plan: Relation) => Promise<Analyzed>;

/** `char(n)` pads, and both it and `varchar(n)` refuse more than n characters, other than trailing spaces. */
function withinLength(value: Resolved, { metadata, name }: StructField): Resolved {
  const [, kind, length] = /^(\w+)\((\d+)\)$/.exec((metadata?.[DECLARED_TEXT_TYPE] as string | undefined) ?? '') ?? [];
  if (!kind) return value;
  const tooLong = raise(
    'EXCEED_LIMIT_LENGTH',
    `A value is longer than the ${length} characters that ${quoteName(name)} holds.`,
  );
  return operation(kind, value.type, [value], ([text]) =>
    when(
      `length(rtrim(${text}, ' ')) > ${length}`,
      tooLong,
      kind === 'char' ? `rpad(${text}, ${length}, ' ')` : `left(${text}, ${length})`,
    ),
  );
}

/** The input's columns as the table's, by position or by `names`. A column that is not given is null. */
function conformed(
  input: Analyzed,
  { name: table, schema: { fields } }: MemoryTable,
  names: readonly string[] | undefined,
  zone: TimeZone,
): Analyzed {
  const targets = names ?? fields.map(({ name }) => name);
  if (targets.length !== input.output.length) {
    const fault = input.output.length > targets.length ? 'TOO_MANY_DATA_COLUMNS' : 'NOT_ENOUGH_DATA_COLUMNS';
    throw new SparkError(
      `INSERT_COLUMN_ARITY_MISMATCH.${fault}`,
      `The rows have ${input.output.length} columns, for ${targets.length} of ${quoteName(table)}.`,
    );
  }
  const stray = targets.find((target) => !fields.some(({ name }) => sameName(name, target)));
  if (stray !== undefined)
    throw new SparkError(
      'UNRESOLVED_COLUMN.WITH_SUGGESTION',
      `${quoteName(table)} has no column ${quoteName(stray)}.${didYouMean(
        stray,
        fields.map(({ name }) => name),
      )}`,
    );
  if (new Set(targets.map((target) => target.toLowerCase())).size < targets.length)
    throw new SparkError('COLUMN_ALREADY_EXISTS', 'A column is given twice.');
  return project(
    input,
    fields.map((column) => {
      const value =
        input.output[targets.findIndex((target) => sameName(target, column.name))] ?? constant(null, column.dataType);
      if (!canAssign(value.type, column.dataType)) {
        throw new SparkError(
          'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST',
          `${quoteName(column.name)} is ${sqlString(column.dataType)}, and cannot take ${sqlString(value.type)} without a cast.`,
        );
      }
      return { expression: withinLength(implicitCast(value, column.dataType, zone), column), names: [column.name] };
    }),
  );
}

/** Partition columns come last, as in Spark. */
function tableSchema(given: StructType, partitionBy: readonly string[]): StructType {
  const { fields } = allNullable(given);
  if (fields.length === 0)
    throw new SparkError('UNABLE_TO_INFER_SCHEMA', 'A table needs columns: list them, or add AS and a query.');
  checkDistinctNames(attributesOf(given));
  const partitions = partitionBy.map((wanted) => {
    const column = fields.find(({ name }) => sameName(name, wanted));
    if (!column)
      throw new SparkError('COLUMN_NOT_DEFINED_IN_TABLE', `There is no column ${quoteName(wanted)} to partition by.`);
    return column;
  });
  return structOf([...fields.filter((column) => !partitions.includes(column)), ...partitions]);
}

/** The tables of a session. They last until it ends. */
export class MemoryTables {
  readonly byName = new Map<string, MemoryTable>();
  /** Grows with each change. */
  version = 0;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async run(command: Exclude<Command, Write>, query: Query, analyze: Analyze): Promise<void> {
    try {
      if (command.kind === 'createTable') await this.#create(command, query, analyze);
      else if (command.kind === 'insert') await this.#insert(command, query, analyze);
      else if (command.ifExists && !this.byName.has(command.name)) return;
      else if (command.kind === 'truncateTable') await query.job.run(`TRUNCATE ${this.#find(command.name).storage}`);
      else {
        query.job.database.discard(this.#find(command.name).storage);
        this.byName.delete(command.name);
      }
      this.version++;
    } catch (error) {
      if (!(error instanceof SparkError && error.condition === 'CAST_OVERFLOW' && command.kind === 'insert'))
        throw error;
      throw new SparkError('CAST_OVERFLOW_IN_TABLE_INSERT', error.message.replace(/^\S+ /, ''));
    }
  }

  #find(name: string): MemoryTable {
    const table = this.byName.get(name);
    if (!table)
      throw new SparkError(
        'TABLE_OR_VIEW_NOT_FOUND',
        `There is no table ${quoteName(name)}.${didYouMean(name, this.byName.keys(), 3)}`,
      );
    return table;
  }

  async #create({ name, source, partitionBy, mode }: CreateTable, query: Query, analyze: Analyze): Promise<void> {
    if (this.byName.has(name) && mode !== 'overwrite') {
      if (mode === 'error')
        throw new SparkError(
          'TABLE_OR_VIEW_ALREADY_EXISTS',
          `The table ${quoteName(name)} exists. Drop it, or choose another name.`,
        );
      if (mode === 'append' && source.kind !== 'struct')
        await this.#insert(
          { kind: 'insert', name, input: source, columns: 'byName', overwrite: false },
          query,
          analyze,
        );
      return;
    }
    const input = source.kind === 'struct' ? undefined : await analyze(source);
    const schema = tableSchema(input ? schemaOf(input) : (source as StructType), partitionBy);
    await this.#replace({ name, schema, partitionBy, storage: '' }, query, async (fresh) => {
      if (input)
        await this.#fill(
          fresh,
          input,
          input.output.map((column) => column.name),
          query,
        );
    });
  }

  async #insert(command: Insert, query: Query, analyze: Analyze): Promise<void> {
    const { name, input, columns, overwrite } = command;
    const [table, plan] = [this.#find(name), await analyze(input)];
    const names = columns === 'byName' ? plan.output.map((column) => column.name) : columns;
    if (!overwrite) return this.#fill(table, plan, names, query);
    await this.#replace(table, query, async (fresh) => {
      await this.#fill(fresh, plan, names, query);
      await this.#keepOtherPartitions(table, fresh, command, query, analyze);
    });
  }

  /** Copies the partitions that an overwrite spares. */
  async #keepOtherPartitions(
    old: MemoryTable,
    fresh: MemoryTable,
    { fixed = [] }: Insert,
    query: Query,
    analyze: Analyze,
  ): Promise<void> {
    const { name, schema, partitionBy } = old;
    if (overwritesDynamically(this.#settings) && fixed.length < partitionBy.length) {
      const keys = [...schema.fields.keys()].slice(-partitionBy.length).map(tableColumn);
      const isSame = keys.map((key) => `fresh.${key} IS NOT DISTINCT FROM stale.${key}`).join(' AND ');
      await query.job.run(
        `INSERT INTO ${fresh.storage} SELECT * FROM ${old.storage} AS stale WHERE NOT EXISTS (FROM ${fresh.storage} AS fresh WHERE ${isSame})`,
      );
    } else if (fixed.length > 0) {
      const isReplaced = fixed
        .map(([key, value]) => call('<=>', columnCalled(key), value))
        .reduce((all, next) => call('and', all, next));
      const spared: Relation = {
        kind: 'filter',
        input: { kind: 'table', name: [name] },
        condition: call('not', isReplaced),
      };
      await this.#fill(fresh, await analyze(spared), undefined, query);
    }
  }

  async #fill(table: MemoryTable, input: Analyzed, names: readonly string[] | undefined, query: Query): Promise<void> {
    const { sql } = await prepareSelect(conformed(input, table, names, query.services.zone), query);
    await query.job.run(`INSERT INTO ${table.storage} ${sql}`);
  }

  /** The new rows go into new storage, so the query may read the old, and a failure leaves it. */
  async #replace(model: MemoryTable, query: Query, fill: (fresh: MemoryTable) => Promise<void>): Promise<void> {
    const { database } = query.job;
    const table = { ...model, storage: database.newTableName() };
    try {
      await query.job.run(
        `CREATE TABLE ${table.storage} (${table.schema.fields.map(({ dataType }, index) => `${tableColumn(index)} ${storageType(dataType)}`).join(', ')})`,
      );
      await fill(table);
    } catch (error) {
      database.discard(table.storage);
      throw error;
    }
    const old = this.byName.get(table.name);
    if (old) database.discard(old.storage);
    this.byName.set(table.name, table);
  }
}
