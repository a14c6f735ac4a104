import type { Expression, Literal } from '../../plan/expression.js';
import type { Aggregate, Distribute, Join, Pivot, Relation } from '../../plan/relation.js';
import type { Message } from '../wire/protocol.js';
import { type Surroundings, encodeAlias, encodeExpression, encodeOrder, beyondUdfSql } from './expressions.js';
import { plainLiteral } from './literals.js';

const JOIN_TYPES = { inner: 1, full: 2, left: 3, right: 4, anti: 5, semi: 6, cross: 7 };
export const SET_OPERATIONS = { intersect: 1, union: 2, except: 3 };
const GROUP_TYPES = { plain: 1, pivot: 4, sets: 5 };

function countOf(expression: Expression): number {
  if (expression.kind !== 'literal') throw beyondUdfSql('a computed LIMIT');
  return Number(expression.value);
}

function encodeJoin(
  { type, condition, using, lateral }: Join,
  [left, right]: readonly Message[],
  around: Surroundings,
): Message {
  if (using === 'natural') throw beyondUdfSql('a natural join');
  const join = {
    left,
    right,
    joinType: JOIN_TYPES[type],
    joinCondition: condition && encodeExpression(condition, around),
  };
  return lateral ? { lateralJoin: join } : { join: { ...join, usingColumns: using } };
}

function encodeAggregate(step: Aggregate | Pivot, input: Message, around: Surroundings): Message {
  const all = (expressions: readonly Expression[] = []): Message[] =>
    expressions.map((item) => encodeExpression(item, around));
  const plain = {
    input,
    groupType: GROUP_TYPES.plain,
    groupingExpressions: all(step.keys),
    aggregateExpressions: all(step.aggregates),
  };
  if (step.kind === 'pivot') {
    if (!step.keys) throw beyondUdfSql('PIVOT');
    const values = (step.values as Literal[] | undefined)?.map(({ value, type }) => plainLiteral(value, type));
    return { ...plain, groupType: GROUP_TYPES.pivot, pivot: { col: encodeExpression(step.column, around), values } };
  }
  const keys = [...step.keys, ...(step.unlisted ?? [])].map((key) => (key.kind === 'alias' ? key.child : key));
  const groupingSets = step.sets?.map((set) => ({ groupingSet: all(set.map((index) => keys[index])) }));
  return groupingSets ? { ...plain, groupType: GROUP_TYPES.sets, groupingSets } : plain;
}

function encodeDistribution({ how, count, columns = [] }: Distribute, input: Message, around: Surroundings): Message {
  const expressions = columns.map((item) => encodeExpression(item, around));
  if (typeof how === 'object') return { hint: { input, name: how.hint, parameters: expressions } };
  if (columns.length === 0) return { repartition: { input, numPartitions: count, shuffle: how === 'repartition' } };
  return { repartitionByExpression: { input, partitionExprs: expressions, numPartitions: count } };
}

/** A step over inputs that have been encoded. It takes the steps that the DataFrame API makes: SQL goes as text. */
export function encodeStep(step: Relation, inputs: readonly Message[], around: Surroundings): Message {
  const [input] = inputs;
  const one = (expression: Expression): Message => encodeExpression(expression, around);
  switch (step.kind) {
    case 'tableFunction': {
      if (step.frameId === undefined) throw beyondUdfSql('a table function');
      const [start, end, by] = step.call.args.map((bound) => String((bound as Literal).value));
      return { range: { start, end, step: by } };
    }
    case 'sql': {
      const { text: query, args = [] } = step;
      if (Array.isArray(args)) return { sql: { query, posArguments: args.map(one) } };
      return {
        sql: {
          query,
          namedArguments: Object.fromEntries(Object.entries(args).map(([name, value]) => [name, one(value)])),
        },
      };
    }
    case 'oneRow':
      return { sql: { query: 'SELECT 1' } };
    case 'select':
      if (step.groupBy ?? step.having ?? step.qualify) throw beyondUdfSql('GROUP BY, HAVING or QUALIFY');
      return { project: { input, expressions: step.items.map(one) } };
    case 'aggregate':
    case 'pivot':
      return { aggregate: encodeAggregate(step, input, around) };
    case 'withColumns':
      return { withColumns: { input, aliases: step.columns.map((item) => encodeAlias(item, around)) } };
    case 'rename':
      return {
        withColumnsRenamed: { input, renames: step.pairs.map(([colName, newColName]) => ({ colName, newColName })) },
      };
    case 'drop': {
      const columnNames = step.columns.filter((item) => typeof item === 'string');
      return {
        drop: { input, columnNames, columns: step.columns.filter((item) => typeof item !== 'string').map(one) },
      };
    }
    case 'named': {
      const renamed = step.columns
        ? { toDf: { input, columnNames: step.columns } }
        : { project: { input, expressions: [{ unresolvedStar: {} }] } };
      return step.name === undefined
        ? renamed
        : { subqueryAlias: { input: step.columns ? renamed : input, alias: step.name } };
    }
    case 'filter':
      return { filter: { input, condition: one(step.condition) } };
    case 'sort':
      return {
        sort: {
          input,
          order: step.orders.map((order) => encodeOrder(order, around)),
          isGlobal: !step.withinPartitions,
        },
      };
    case 'limit': {
      const skipped = step.offset ? { offset: { input, offset: countOf(step.offset) } } : input;
      return step.limit ? { limit: { input: skipped, limit: countOf(step.limit) } } : skipped;
    }
    case 'distinct':
      return { deduplicate: { input, columnNames: step.on, allColumnsAsKeys: !step.on } };
    case 'join':
      return encodeJoin(step, inputs, around);
    case 'setOperation': {
      const { operator, all: isAll, byName } = step;
      return {
        setOp: {
          leftInput: input,
          rightInput: inputs[1],
          setOpType: SET_OPERATIONS[operator],
          isAll,
          byName: byName !== undefined,
          allowMissingColumns: byName?.allowMissing,
        },
      };
    }
    case 'unpivot': {
      if (!step.ids) throw beyondUdfSql('UNPIVOT');
      const values = step.groups && { values: step.groups.map(({ columns }) => one(columns[0])) };
      return {
        unpivot: {
          input,
          ids: step.ids.map(one),
          values,
          variableColumnName: step.nameColumn,
          valueColumnName: step.valueColumns[0],
        },
      };
    }
    case 'sample': {
      const { lower, upper, withReplacement, seed, isSplit } = step;
      return {
        sample: { input, lowerBound: lower, upperBound: upper, withReplacement, seed, deterministicOrder: isSplit },
      };
    }
    case 'distribute':
      return encodeDistribution(step, input, around);
    default:
      throw beyondUdfSql(`a ${step.kind} step`);
  }
}
