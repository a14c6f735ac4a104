import { isFloating } from '../../plan/types.js';
import {
  type Operation,
  type Resolved,
  type ResolvedLambda,
  type ResolvedSubquery,
  contains,
  isFoldable,
} from '../resolved/expression.js';
import { isCostlySql } from '../sql/cost.js';
import type { AggregateParts, Emitter, Operand } from '../sql/emitter.js';
import { type Sql, castSql, literalSql, memberSql, structSql, when } from '../sql/text.js';
import { type Block, ROW_NUMBER } from './block.js';
import { builtInCallback, fusedCallback } from './javascript.js';
import { borrowingCallback } from './ml-calls.js';
import type { Query } from './query.js';
import { lowerSelect } from './relations.js';

/** SQL up to this long is repeated where it is needed twice. Repeating longer SQL would grow a query exponentially. */
export const REPEATABLE_LENGTH = 400;

/** Thrown by `rowNumber()` when the block has none yet. The caller numbers the rows and lowers again. */
export class RowNumberNeeded extends Error {}

/** `first` and `last` are two things in DuckDB: aggregates that cannot ignore nulls, and window functions that take no FILTER. */
function pickSql(parts: AggregateParts, emit: Emitter): string {
  const { name, args, where = [], orderBy = [], ignoreNulls, over } = parts;
  if (over && where.length === 0 && orderBy.length === 0) return callSql({ ...parts, distinct: false }, emit);
  const filtered = {
    ...parts,
    distinct: false,
    ignoreNulls: false,
    where: ignoreNulls ? [...where, `${args[0]} IS NOT NULL`] : where,
  };
  if (!over) return callSql(filtered, emit);
  return name === 'first'
    ? callSql({ ...filtered, name: 'arbitrary' }, emit)
    : `list_extract(${callSql({ ...filtered, name: 'list' }, emit)}, -1)`;
}

function callSql(parts: AggregateParts, emit: Emitter): string {
  const { name, args, distinct, where = [], inInputOrder, ignoreNulls, over } = parts;
  // A window already feeds its rows in order.
  const position =
    inInputOrder && !over && !distinct ? [`${emit.rowNumber()}${inInputOrder === 'reversed' ? ' DESC' : ''}`] : [];
  // DuckDB sorts each group's rows apart, which for many small groups takes several times as long as sorting the lists.
  if (name === 'list' && inInputOrder === true && position.length > 0 && !parts.orderBy?.length) {
    const numbered = callSql({ ...parts, args: [structSql([...position, ...args])], inInputOrder: false }, emit);
    return `list_transform(list_sort(${numbered}), ${emit.lambda((entry) => memberSql(entry, 1))})`;
  }
  const orderBy = [...(parts.orderBy ?? []), ...position];
  const call = `${name}(${distinct ? 'DISTINCT ' : ''}${args.join(', ')}${orderBy.length > 0 ? ` ORDER BY ${orderBy.join(', ')}` : ''}${ignoreNulls ? ' IGNORE NULLS' : ''})`;
  return `(${call}${where.length > 0 ? ` FILTER (WHERE ${where.join(' AND ')})` : ''}${over ? ` OVER ${over}` : ''})`;
}

/** Lowers expressions over the columns of one block. */
export class ExpressionLowering {
  readonly emit: Emitter;
  readonly #block: Block;
  readonly #query: Query;
  #lambdaCount = 0;

  constructor(block: Block, query: Query) {
    this.#block = block;
    this.#query = query;
    const emit: Emitter = {
      zone: query.services.zone,
      now: query.now,
      js: (fn, args, type, options) =>
        query.job.callbackSql(
          builtInCallback(
            fn,
            args.map((arg) => arg.type),
            type,
            options?.seesNulls ?? false,
          ),
          args.map((arg) => castSql(arg, arg.type)),
        ),
      kernel: (run, args, type) =>
        query.job.callbackSql(
          { argumentTypes: args.map((arg) => arg.type), type, run },
          args.map((arg) => castSql(arg, arg.type)),
        ),
      bind: (sql, body) => `list_extract(list_transform([${sql}], ${emit.lambda((name) => body(name))}), 1)`,
      lambda: (body) => {
        this.#lambdaCount++;
        const variables = Array.from({ length: Math.max(body.length, 1) }, () => query.freshName('v'));
        return `lambda ${variables.join(', ')}: ${body(...variables)}`;
      },
      aggregate: (parts) => (['first', 'last'].includes(parts.name) ? pickSql : callSql)(parts, emit),
      rowNumber() {
        if (!block.columns.has(ROW_NUMBER)) throw new RowNumberNeeded();
        return block.columns.get(ROW_NUMBER)!;
      },
    };
    this.emit = emit;
  }

  /** Has `write` make the SQL of each aggregate call from here on. It is given the usual way to. */
  callAggregatesThrough(write: (parts: AggregateParts, call: Emitter['aggregate']) => string): void {
    const usual = { ...this.emit };
    this.emit.aggregate = (parts) => write(parts, (amended) => usual.aggregate(amended));
  }

  sql(expression: Resolved): string {
    const column = expression.kind === 'attribute' ? undefined : this.#query.columnNames.get(expression);
    if (!column) return this.#lower(expression);
    const { suspects } = this.#query.job;
    return suspects.lowering({ builtAt: suspects.current?.builtAt, column }, () => this.#lower(expression));
  }

  #lower(expression: Resolved): string {
    switch (expression.kind) {
      case 'constant':
        return literalSql(expression.value, expression.type);
      case 'attribute': {
        const sql = (expression.boundBy ? this.#query.bound : this.#block.columns).get(expression.id);
        if (sql === undefined) throw new Error(`The column ${expression.name} was lost on the way to SQL.`);
        return sql;
      }
      case 'operation':
        return this.#operation(expression);
      case 'javascript': {
        const { callback, inputs } = borrowingCallback(expression) ?? fusedCallback(expression);
        return this.#query.job.callbackSql(
          callback,
          inputs.map((input) => castSql(this.sql(input), input.type)),
        );
      }
      case 'subquery':
        return this.#subquery(expression);
      case 'lambda':
        throw new Error('A lambda is lowered by the function that takes it.');
    }
  }

  #lambda({ variables, args: [body], type, nullable }: ResolvedLambda): Operand {
    const apply = (...values: Sql[]): string => {
      variables.forEach(({ id }, index) => this.#query.bound.set(id, `${values[index]}`));
      return this.sql(body);
    };
    return { type, nullable, apply };
  }

  #operation(node: Operation): string {
    const { args } = node;
    if (!isFloating(node.type)) this.#query.job.suspects.uses(node.name);
    const texts = args.map((arg) => (arg.kind === 'lambda' ? '' : this.sql(arg)));
    const uses = args.map(() => 0);
    const lowerWith = (sqls: readonly string[]): string => {
      const operands = args.map((arg, index): Operand => {
        if (arg.kind === 'lambda') return this.#lambda(arg);
        const toString = (): string => {
          uses[index]++;
          return sqls[index];
        };
        return {
          type: arg.type,
          nullable: arg.nullable,
          constant: arg.kind === 'constant' ? arg.value : undefined,
          toString,
        };
      });
      return node.lower(operands, this.emit);
    };
    const lambdasBefore = this.#lambdaCount;
    const direct = lowerWith(texts);
    const isCostly = (index: number): boolean =>
      texts[index].length > REPEATABLE_LENGTH ||
      contains(args[index], 'javascript', 'volatile') ||
      (!isFoldable(args[index]) && isCostlySql(texts[index]));
    // DuckDB allows no subquery and no column of an outer query inside a lambda, so those are computed outside.
    const positions = args.map((_, index) => index);
    const repeated = positions.some((index) => uses[index] > 1 && isCostly(index));
    const addsLambda = repeated || this.#lambdaCount > lambdasBefore;
    // Once an outer query's column is among a lambda's inputs, its body can read no column at all.
    const sharesAll = addsLambda && texts.some((text) => this.#readsOuterQuery(text));
    const shared = positions.filter(
      (index) =>
        (uses[index] > 1 && isCostly(index)) ||
        (addsLambda && contains(args[index], 'subquery')) ||
        (sharesAll && !['constant', 'lambda'].includes(args[index].kind)),
    );
    if (shared.length === 0 || node.role === 'aggregate' || node.role === 'window') return direct;
    if (shared.length === 1)
      return this.emit.bind(texts[shared[0]], (value) => lowerWith(texts.with(shared[0], value)));
    return this.emit.bind(structSql(shared.map((index) => texts[index])), (values) =>
      lowerWith(texts.map((text, index) => (shared.includes(index) ? memberSql(values, shared.indexOf(index)) : text))),
    );
  }

  /** It goes by the SQL, since a column of this block may be another name for an outer one. */
  #readsOuterQuery(sql: string): boolean {
    return [...this.#query.bound.values()].some((value) => /\b[ct]\d+\b/.test(value) && sql.includes(value));
  }

  #subquery({ form, plan, captures, args }: ResolvedSubquery): string {
    const values = args.map((arg) => this.sql(arg));
    captures.forEach(({ id }) => this.#query.bound.set(id, values.shift()!));
    if (form === 'exists') return `(EXISTS (${lowerSelect(plan, [], this.#query).sql}))`;
    const { sql, names } = lowerSelect(plan, plan.output, this.#query);
    if (form === 'scalar') return `(${sql})`;
    if (values.length === 1) return `(${values[0]} IN (${sql}))`;
    // DuckDB compares rows as structs, in which nulls are equal. Here a null makes a match unknown.
    const matches = names.map((name, index) => `${name} = ${values[index]}`).join(' AND ');
    const anyRow = (test: string): string => `EXISTS (SELECT 1 FROM (${sql}) WHERE ${test})`;
    return when(anyRow(matches), 'true', anyRow(`(${matches}) IS NULL`), 'NULL', 'false');
  }
}
