import { BIGINT, DOUBLE, STRING, isIntegral } from '../../../../plan/types.js';
import { allOf } from '../../../sql/decimals.js';
import type { Emitter, Operand } from '../../../sql/emitter.js';
import { type FastPath, isAscii } from '../../../sql/fast-path.js';
import { roundFloating } from '../../../sql/rounding.js';
import { castSql, quote, when } from '../../../sql/text.js';
import { fixedPointSql } from './format-sql.js';

type Piece = Required<Pick<FastPath, 'test' | 'sql'>>;

const TOKEN = /%%|%(?<flag>[-0]?)(?<comma>,?)(?<width>[1-9]\d?)?(?:\.(?<places>\d))?(?<letter>[sdf])|[^%]+|%/g;

/** A number's sign, and the text of its size. */
function numberParts(
  value: Operand,
  letter: string,
  places: number | undefined,
  isGrouped: boolean,
  emit: Emitter,
): (Piece & { readonly sign: string }) | undefined {
  const signOf = (isNegative: string): string => when(isNegative, "'-'", "''");
  if (letter === 'd' && places === undefined && isIntegral(value.type)) {
    const sql = fixedPointSql(`abs(${castSql(value, BIGINT)})`, 0, isGrouped);
    return { test: `${value} >= -${2n ** 63n - 1n}`, sign: signOf(`${value} < 0`), sql };
  }
  if (letter !== 'f' || value.type.kind !== 'double') return undefined;
  const rounded = roundFloating(value, places ?? 6, 'round')!;
  const size = castSql(`abs(${castSql(rounded.sql, DOUBLE)}) * 1e${places ?? 6}`, BIGINT);
  const sql = emit.bind(size, (name) => fixedPointSql(name, places ?? 6, isGrouped));
  return { test: rounded.test!, sign: signOf(`signbit(${value})`), sql };
}

function pieceOf(value: Operand, specifier: Partial<Record<string, string>>, emit: Emitter): Piece | undefined {
  const { flag, comma, width, places, letter } = specifier;
  if (flag && !width) return undefined;
  const filling = (mark: string, text: string): string => `repeat('${mark}', ${width} - strlen(${text}))`;
  const padded = (sql: string): string =>
    width
      ? emit.bind(sql, (text) => (flag ? `${text} || ${filling(' ', text)}` : `${filling(' ', text)} || ${text}`))
      : sql;
  if (letter === 's') {
    if (flag === '0' || comma || places || !(value.type.kind === 'string' || isIntegral(value.type))) return undefined;
    const text = `coalesce(${castSql(value, STRING)}, 'null')`;
    return { test: width ? isAscii(text) : 'true', sql: padded(text) };
  }
  const number = numberParts(value, letter!, places ? Number(places) : undefined, comma === ',', emit);
  if (!number) return undefined;
  const { test, sign, sql } = number;
  if (flag !== '0') return { test, sql: padded(`${sign} || ${sql}`) };
  return { test, sql: emit.bind(sql, (size) => `${sign} || ${filling('0', `${sign} || ${size}`)} || ${size}`) };
}

/** `format_string`, for a format of plain `%s`, `%d` and `%f`. A null number fails its test. */
export function nativePrintf(format: string, values: readonly Operand[], emit: Emitter): Piece | undefined {
  const pieces: Piece[] = [];
  let next = 0;
  for (const { 0: token, groups } of format.matchAll(TOKEN)) {
    if (token === '%' || (groups!.letter && next === values.length)) return undefined;
    const piece = groups!.letter
      ? pieceOf(values[next++], groups!, emit)
      : { test: 'true', sql: quote(token === '%%' ? '%' : token) };
    if (!piece) return undefined;
    pieces.push(piece);
  }
  return {
    test: allOf(...pieces.map(({ test }) => test)),
    sql: `concat(${pieces.map(({ sql }) => sql).join(', ') || "''"})`,
  };
}
