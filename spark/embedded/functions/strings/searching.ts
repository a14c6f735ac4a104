import { SparkError } from '../../../plan/errors.js';
import { BOOLEAN, INT, STRING } from '../../../plan/types.js';
import { operation } from '../../resolved/expression.js';
import { castSql, unlessNull, when } from '../../sql/text.js';
import { type FunctionDefinition, type FunctionTable, custom, optional, plain, scalar } from '../define.js';
import { hybrid } from '../hybrid.js';
import { TEXT_OR_BYTES } from './characters.js';
import { asTextOrBytes } from './joining.js';

function containment(doc: string, native: string, test: (whole: Buffer, part: Buffer) => boolean): FunctionDefinition {
  return custom({
    doc,
    params: { left: TEXT_OR_BYTES, right: TEXT_OR_BYTES },
    resolve(args, site) {
      const { type, values } = asTextOrBytes(args, site);
      const js = (whole: Uint8Array, part: Uint8Array): boolean => test(Buffer.from(whole), Buffer.from(part));
      if (type.kind === 'string')
        return operation(site.name, BOOLEAN, values, (sides) => `${native}(${sides.join(', ')})`);
      return operation(site.name, BOOLEAN, values, (sides, emit) => emit.js(js, sides, BOOLEAN), { nullable: true });
    },
  });
}

function locating(needleIsValue: boolean): FunctionDefinition {
  return scalar({
    doc: 'The position of `substr` in `str`, from 1 and not before `pos`, or 0.',
    params: {
      substr: needleIsValue ? plain(STRING) : STRING,
      str: STRING,
      [needleIsValue ? 'pos' : 'start']: optional(INT, 1),
    },
    returns: INT,
    nullable: ([needle, text]) => needle.nullable || text.nullable,
    sql([needle, text, start]) {
      if (start.constant === 1) return castSql(`instr(${text}, ${needle})`, INT);
      const found = `nullif(instr(substring(${text}, ${start}), ${needle}), 0) + ${start} - 1`;
      const position = when(`${start} < 1`, '0', `${needle} = ''`, '1', `coalesce(${found}, 0)`);
      return castSql(when(`${start} IS NULL`, '0', unlessNull([needle, text], position)), INT);
    },
  });
}

function nthPosition(text: string, needle: string, start: number, occurrence: number): number {
  if (occurrence < 1)
    throw new SparkError('INVALID_PARAMETER_VALUE.OCCURRENCE', `The occurrence must be positive, not ${occurrence}.`);
  if (start === 0) return 0;
  if (needle === '') return 1;
  const [letters, wanted] = [[...text], [...needle]];
  let left = occurrence;
  for (
    let index = start > 0 ? start - 1 : letters.length + start;
    index >= 0 && index < letters.length;
    index += Math.sign(start)
  ) {
    if (wanted.every((letter, offset) => letters[index + offset] === letter) && --left === 0) return index + 1;
  }
  return 0;
}

export const searchingFunctions: FunctionTable = {
  contains: containment('Whether the first text or bytes hold the second.', 'contains', (whole, part) =>
    whole.includes(part),
  ),
  startswith: containment('Whether the first text or bytes start with the second.', 'prefix', (whole, part) =>
    whole.subarray(0, part.length).equals(part),
  ),
  endswith: containment('Whether the first text or bytes end with the second.', 'suffix', (whole, part) =>
    whole.subarray(Math.max(0, whole.length - part.length)).equals(part),
  ),
  instr: hybrid({
    doc: 'The position of an occurrence of `substr`, from 1, or 0. A negative `start` searches backward from the end.',
    params: { str: STRING, substr: plain(STRING), start: optional(INT, 1), occurrence: optional(INT, 1) },
    returns: INT,
    display: (args) => `instr(${(args[2] === '1' && args[3] === '1' ? args.slice(0, 2) : args).join(', ')})`,
    native: ([text, needle, ...counts]) =>
      counts.some(({ constant }) => constant !== 1) ? undefined : { sql: castSql(`instr(${text}, ${needle})`, INT) },
    js: nthPosition,
  }),
  locate: locating(true),
  position: locating(false),
  find_in_set: scalar({
    doc: 'The position of text in a list with commas, from 1, or 0.',
    params: { str: STRING, str_array: STRING },
    returns: INT,
    sql: ([text, list]) => unlessNull([text, list], `coalesce(list_position(string_split(${list}, ','), ${text}), 0)`),
  }),
  replace: scalar({
    doc: 'The text with each occurrence of `search` replaced, or by default dropped.',
    params: { src: STRING, search: STRING, replace: optional(STRING, '') },
    returns: STRING,
    sql: (args) => `replace(${args.join(', ')})`,
  }),
};
