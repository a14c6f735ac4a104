import { BINARY, type DataType, INT, STRING, arrayOf, isNested, sqlString } from '../../../plan/types.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { isAscii } from '../../sql/fast-path.js';
import { castSql, raise, unlessNull, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type CallSite, type FunctionTable, custom, firstType, plain, rest, scalar } from '../define.js';
import { hybrid } from '../hybrid.js';
import { TEXT_OR_BYTES } from './characters.js';

/** Bytes where all values are bytes, and else text. */
export function asTextOrBytes(values: readonly Resolved[], site: CallSite): { type: DataType; values: Resolved[] } {
  const type = values.length > 0 && values.every((value) => value.type.kind === 'binary') ? BINARY : STRING;
  return { type, values: values.map((value) => site.cast(value, type)) };
}

function concat(args: Resolved[], site: CallSite): Resolved {
  if (args.length === 0) return constant('', STRING);
  if (!args.some(({ type }) => isNested(type))) {
    const { type, values } = asTextOrBytes(args, site);
    return operation('concat', type, values, (parts) => castSql(parts.join(' || '), type));
  }
  const other = args.find(({ type }) => type.kind !== 'array');
  if (other) {
    const message = `concat joins text, bytes or arrays, all of one kind, but got ${args.map(({ type }) => sqlString(type)).join(', ')}.`;
    throw typeMismatch(isNested(other.type) ? 'UNEXPECTED_INPUT_TYPE' : 'DATA_DIFF_TYPES', message);
  }
  const { type, values } = site.unify(args);
  return operation('concat', type, values, (parts) => {
    const nullable = parts.filter((part) => part.nullable);
    return unlessNull(nullable, `list_concat(${parts.join(', ')})`);
  });
}

export const joiningFunctions: FunctionTable = {
  concat: custom({
    doc: 'Texts, bytes or arrays joined end to end. Null where any of them is.',
    params: { cols: rest(ANY) },
    resolve: concat,
  }),
  concat_ws: scalar({
    doc: 'Texts, and the elements of arrays, joined by a separator. Nulls are left out.',
    params: { sep: plain(STRING), cols: rest([STRING, arrayOf(STRING)]) },
    returns: STRING,
    nullable: ([separator]) => separator.nullable,
    sql([separator, ...values], emit) {
      const parts = values.map((value) => {
        if (value.type.kind !== 'array') return value;
        const present = `list_filter(${value}, ${emit.lambda((item) => `${item} IS NOT NULL`)})`;
        if (separator.constant !== undefined) return `list_aggr(${value}, 'string_agg', coalesce(${separator}, ''))`;
        const joined = emit.lambda((text, item) => `${text} || ${separator} || ${item}`);
        return when(`list_count(${value}) > 0`, `list_reduce(${present}, ${joined})`);
      });
      return castSql(`concat_ws(${separator}, ${parts.join(', ') || "''"})`, STRING);
    },
  }),
  elt: custom({
    doc: 'The nth of the other arguments, from 1.',
    params: { n: INT, first: TEXT_OR_BYTES, others: rest(TEXT_OR_BYTES) },
    resolve([position, ...choices], site) {
      const { type, values } = asTextOrBytes(choices, site);
      const message = `elt has ${choices.length} values, and none at position {}.`;
      return operation(
        'elt',
        type,
        [position, ...values],
        ([n, ...parts]) =>
          when(
            ...parts.flatMap((part, index) => [`${n} = ${index + 1}`, part]),
            unlessNull([n], raise('INVALID_ARRAY_INDEX', message, n)),
          ),
        { nullable: true },
      );
    },
  }),
  repeat: scalar({
    doc: 'The text, n times over.',
    params: { col: STRING, n: INT },
    returns: STRING,
    sql: ([text, count]) => `repeat(${text}, ${count})`,
  }),
  space: scalar({
    doc: 'So many spaces.',
    sqlOnly: true,
    params: { n: INT },
    returns: STRING,
    sql: ([count]) => `repeat(' ', ${count})`,
  }),
  reverse: hybrid({
    doc: 'The characters of text, or the elements of an array, in reverse order.',
    params: { col: [STRING, BINARY, ANY_ARRAY] },
    returns: firstType,
    native([value]) {
      if (value.type.kind === 'array') return { sql: `list_reverse(${value})` };
      // DuckDB keeps a letter and its accents together, and also CR and LF.
      const test = (): string => `${isAscii(value)} AND NOT contains(${value}, chr(13))`;
      return value.type.kind === 'string' ? { test: test(), sql: `reverse(${value})` } : undefined;
    },
    js: (value: string | Uint8Array) =>
      typeof value === 'string' ? [...value].reverse().join('') : value.toReversed(),
  }),
};
