import { SparkError } from '../../plan/errors.js';
import {
  type Call,
  type Expression,
  type WindowSpec,
  call,
  column,
  literal,
  sortOrder,
} from '../../plan/expression.js';
import type { Aggregate, Pivot, Select, WithColumns } from '../../plan/relation.js';
import { BIGINT, type DataType, INT, STRING, arrayOf, field, sqlString, structOf } from '../../plan/types.js';
import { MICROS_PER_DAY } from '../../plan/values/calendar.js';
import { parseCalendarInterval } from '../../plan/values/intervals.js';
import { replaceExpressions } from '../../plan/walk.js';
import { wrongCount } from '../functions/arguments.js';
import { type Resolved, contains, operation, semanticKey } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { type Emitter, operand } from '../sql/emitter.js';
import { transformed } from '../sql/lists.js';
import { type Sql, structSql } from '../sql/text.js';
import { ANY_TIMESTAMP, implicitTarget } from '../types/accepted.js';
import { implicitCast, typeMismatch } from '../types/coercion.js';
import { callFunction } from './calls.js';
import { type Context, constantValue } from './context.js';
import { parsed, resolveExpression } from './expressions.js';
import { asItems } from './items.js';
import { generate, project, projectOf } from './projection.js';
import { scopeOf } from './scope.js';
import { filtered } from './select.js';

type Step = Select | Aggregate | WithColumns | Pivot;

function durationMicros(text: string): bigint {
  const interval = parseCalendarInterval(text);
  if (!interval || interval.months !== 0)
    throw new SparkError(
      'CANNOT_PARSE_INTERVAL',
      `A window's length is like '10 minutes' or '1 week', with no months, not '${text}'.`,
    );
  return BigInt(interval.days) * MICROS_PER_DAY + interval.micros;
}

function timeOf(expression: Expression, input: Analyzed, context: Context): Resolved {
  const time = resolveExpression(expression, scopeOf(input, context));
  const type = implicitTarget(time.type, ANY_TIMESTAMP);
  if (!type) throw typeMismatch('UNEXPECTED_INPUT_TYPE', `A window needs a timestamp, not ${sqlString(time.type)}.`);
  return implicitCast(time, type, context.analysis.zone);
}

function spanType(type: DataType): DataType {
  return structOf([field('start', type), field('end', type)]);
}

function spanSql(start: Sql, end: Sql): string {
  return structSql([`make_timestamp(${start})`, `make_timestamp(${end})`]);
}

/** A row is repeated for each window that holds its time, and dropped where that is null. */
function slidingWindows({ args }: Call, input: Analyzed, context: Context): Analyzed {
  if (args.length < 2 || args.length > 4)
    throw wrongCount('window', 'a time, a length, and perhaps a slide and a start', args.length);
  const time = timeOf(args[0], input, context);
  const [length, slide = length, offset = 0n] = args.slice(1).map((arg) => {
    const value = constantValue(resolveExpression(arg, scopeOf(input, context)), context, "A window's length");
    return typeof value === 'string' ? durationMicros(value) : BigInt(value as bigint);
  });
  if (length <= 0n || slide <= 0n || slide > length || offset >= slide || -offset >= slide) {
    throw typeMismatch(
      'PARAMETER_CONSTRAINT_VIOLATION',
      "A window's slide must be above 0 and at most its length, and its start less than the slide.",
    );
  }
  const latestStart = (micros: string): string =>
    `${micros} - ((${micros} - ${offset}) % ${slide} + ${slide}) % ${slide}`;
  const spanFrom = (start: string): string => spanSql(start, `${start} + ${length}`);
  // Windows that do not overlap need no list for each row.
  if (slide === length && !contains(time, 'javascript', 'volatile')) {
    const window = operation(
      'window',
      spanType(time.type),
      [time],
      ([instant]) => spanFrom(latestStart(`epoch_us(${instant})`)),
      {
        variant: `${length} ${offset}`,
        nullable: false,
      },
    );
    const timed = filtered(input, callFunction('isnotnull', [time], context));
    return project(timed, [...asItems(timed.output), { expression: window, names: ['window'] }]);
  }
  const windows = operation(
    'window',
    arrayOf(structOf([field('window', spanType(time.type), false)])),
    [time],
    ([instant], emit) => {
      const micros = `epoch_us(${instant})`;
      const starts = `range(${latestStart(micros)}, ${micros} - ${length}, -${slide})`;
      return transformed(starts, emit, (start) => structSql([spanFrom(start)]));
    },
  );
  return generate(input, windows);
}

function gapSql(gap: Sql, type: DataType, emit: Emitter): string {
  return type.kind === 'dayTimeInterval' ? `${gap}` : emit.js(durationMicros, [operand(gap, STRING)], BIGINT);
}

/** A session goes on while each row comes before the gap after an earlier one has run out. */
function sessionWindows({ args }: Call, keys: readonly Expression[], input: Analyzed, context: Context): Analyzed {
  if (args.length !== 2) throw wrongCount('session_window', 'a time and a gap', args.length);
  const [time, gap] = [timeOf(args[0], input, context), resolveExpression(args[1], scopeOf(input, context))];
  if (!['string', 'dayTimeInterval'].includes(gap.type.kind))
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `A session's gap is like '5 minutes', not ${sqlString(gap.type)}.`);
  const add = (plan: Analyzed, name: string, expression: Resolved): Analyzed =>
    project(plan, [...asItems(plan.output), { expression, names: [name] }]);
  const over = (name: string, value: Expression, spec: WindowSpec): Expression => ({
    kind: 'window',
    child: call(name, value),
    spec,
  });
  const [start, end, session] = ['\0start', '\0end', '\0session'].map(column);
  const inOrder = { partitionBy: keys, orderBy: [sortOrder(start)] };
  const earlier = {
    unit: 'rows',
    lower: { kind: 'unboundedPreceding' },
    upper: { kind: 'preceding', offset: literal(1, INT) },
  } as const;
  let plan = add(
    input,
    start.name[0],
    operation('start', BIGINT, [time], ([instant]) => `epoch_us(${instant})`),
  );
  plan = add(
    plan,
    end.name[0],
    operation(
      'end',
      BIGINT,
      [time, gap],
      ([instant, length], emit) => `(epoch_us(${instant}) + ${gapSql(length, gap.type, emit)})`,
    ),
  );
  const resolve = (expression: Expression): Resolved => resolveExpression(expression, scopeOf(plan, context));
  plan = filtered(plan, resolve(call('>', end, start)));
  plan = add(
    plan,
    session.name[0],
    resolve(over('count_if', call('>', start, over('max', end, { ...inOrder, frame: earlier })), inOrder)),
  );
  const bounds = [
    over('min', start, { partitionBy: [...keys, session], orderBy: [] }),
    over('max', end, { partitionBy: [...keys, session], orderBy: [] }),
  ].map(resolve);
  plan = add(
    plan,
    'session_window',
    operation('session', spanType(time.type), bounds, ([first, last]) => spanSql(first, last), { nullable: false }),
  );
  return projectOf(plan, [], [...input.output, plan.output.at(-1)!]);
}

function isTimeWindow(expression: Expression): expression is Call {
  return expression.kind === 'call' && ['window', 'session_window'].includes(expression.name.toLowerCase());
}

function groupingKeys(step: Step): readonly Expression[] {
  const keys = step.kind === 'select' ? step.groupBy?.keys : step.kind === 'withColumns' ? [] : step.keys;
  return typeof keys === 'object' ? keys.map(parsed).map((key) => (key.kind === 'alias' ? key.child : key)) : [];
}

/** `window(…)` and `session_window(…)` add a column of that name to the input, and then stand for it. */
export function withTimeWindow<Node extends Step>(step: Node, input: Analyzed, context: Context): [Node, Analyzed] {
  const calls: Call[] = [];
  const replace = (expression: Expression): Expression | undefined => {
    if (expression.kind === 'sqlText')
      return /window\s*\(/i.test(expression.text) ? replaceExpressions(parsed(expression), replace) : expression;
    return isTimeWindow(expression) && calls.push(expression) ? column(expression.name.toLowerCase()) : undefined;
  };
  const rewritten = replaceExpressions(step, replace);
  if (calls.length === 0) return [step, input];
  const meaning = ({ name, args }: Call): string =>
    name + args.map((arg) => semanticKey(resolveExpression(arg, scopeOf(input, context)))).join();
  if (new Set(calls.map(meaning)).size > 1)
    throw new SparkError('UNSUPPORTED_FEATURE', 'One step can have only one time window.');
  const [first] = calls;
  const plan =
    first.name.toLowerCase() === 'window'
      ? slidingWindows(first, input, context)
      : sessionWindows(
          first,
          groupingKeys(step).filter((key) => !isTimeWindow(key)),
          input,
          context,
        );
  const added = plan.output.at(-1)!;
  return [rewritten, projectOf(plan, [], [...input.output.filter(({ key }) => key !== added.key), added])];
}
