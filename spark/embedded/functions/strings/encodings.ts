import { isUtf8 } from 'node:buffer';
import { SparkError } from '../../../plan/errors.js';
import { BINARY, BOOLEAN, type DataType, STRING } from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import type { Operand, ValueFunction } from '../../sql/emitter.js';
import { fastOr, utf8Text } from '../../sql/fast-path.js';
import { raise, unlessNull, when } from '../../sql/text.js';
import { ANY } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { bytewise } from '../bytewise.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  optional,
  plain,
  rest,
  scalar,
} from '../define.js';
import { hybrid, orNull } from '../hybrid.js';
import { TEXT_OR_BYTES } from './characters.js';
import { decodeBase32, decodeBase64, decodeText, encodeBase32, encodeText } from './codecs.js';

const BASE64_LINE = 76;
const PADDED_BASE64 = '([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?';
const LAX_BASE64 = String.raw`\s*([A-Za-z0-9+/]\s*[A-Za-z0-9+/]\s*[A-Za-z0-9+/]\s*[A-Za-z0-9+/]\s*)*(([A-Za-z0-9+/]\s*){2}(==)?|([A-Za-z0-9+/]\s*){3}=?)?\s*`;

function namesUtf8({ constant: name }: Operand): boolean {
  return typeof name === 'string' && name.toLowerCase() === 'utf-8';
}

/** With more than two arguments, `decode` is Oracle's short form of CASE. */
function decode(args: Resolved[], site: CallSite): Resolved {
  if (args.length > 2) {
    const [value, ...others] = args;
    const isSearch = (index: number): boolean => index % 2 === 0 && index + 1 < others.length;
    const branches = others.map((arg, index) => (isSearch(index) ? site.call('<=>', value, arg) : arg));
    return site.call('when', ...branches, ...(others.length % 2 ? [] : [constant(null, STRING)]));
  }
  const operands = [site.cast(args[0], BINARY), site.cast(args[1], STRING)];
  return operation(
    'decode',
    STRING,
    operands,
    ([bytes, charset], emit) => {
      const fast = namesUtf8(charset) ? utf8Text(bytes, emit) : undefined;
      return fastOr(fast, decodeText, [bytes, charset], STRING, emit);
    },
    { nullable: true },
  );
}

function toBinary(lenient: boolean): FunctionDefinition {
  const resolve = ([text, given]: Resolved[], site: CallSite): Resolved => {
    const format = given ? (site.constant(given, 'format') as string | null)?.toLowerCase() : 'hex';
    if (format === 'utf-8' || format === 'utf8') return { ...site.cast(text, BINARY), nullable: true };
    if (format !== 'hex' && format !== 'base64') {
      if (lenient || format === undefined) return constant(null, BINARY);
      throw typeMismatch('INVALID_ARG_VALUE', `The format of to_binary is hex, base64 or utf-8, not '${format}'.`);
    }
    const shape = format === 'hex' ? '[0-9a-fA-F]*' : LAX_BASE64;
    const message = `'{}' is not valid ${format}. try_to_binary gives null for such text.`;
    return operation(
      site.name,
      BINARY,
      [text, site.call(`un${format}`, text)],
      ([input, bytes]) => {
        const failure = lenient ? 'NULL' : unlessNull([input], raise('CONVERSION_INVALID_INPUT', message, input));
        return when(`regexp_full_match(${input}, '${shape}')`, bytes, failure);
      },
      { nullable: true },
    );
  };
  return custom({
    doc: `The bytes that text in the format hex, base64 or utf-8 stands for${lenient ? ', or null where it is malformed' : ''}.`,
    params: { col: STRING, format: optional(STRING) },
    resolve,
  });
}

/** Only bytes can be malformed, since a cast to text replaces what is not UTF-8. */
function utf8Check(
  doc: string,
  type: DataType,
  ofText: (text: Operand) => string,
  js: ValueFunction,
): FunctionDefinition {
  return hybrid({
    doc,
    params: { str: TEXT_OR_BYTES },
    returns: type,
    nullable: true,
    native: ([value]) => (value.type.kind === 'string' ? { sql: ofText(value) } : undefined),
    js,
  });
}

function validated(bytes: Uint8Array): Value {
  if (isUtf8(bytes)) return Buffer.from(bytes).toString();
  throw new SparkError('INVALID_UTF8_STRING', 'The bytes are not valid UTF-8. try_validate_utf8 gives null for those.');
}

export const encodingFunctions: FunctionTable = {
  encode: hybrid({
    doc: 'Text as bytes in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.',
    params: { col: STRING, charset: plain(STRING) },
    returns: BINARY,
    nullable: true,
    native: ([text, charset]) => (namesUtf8(charset) ? { sql: `encode(${text})` } : undefined),
    js: encodeText,
  }),
  decode: custom({
    doc: 'Bytes as text in a character set. With pairs of a search value and a result, the result for the value.',
    params: { col: ANY, charset: plain(ANY), more: rest(ANY) },
    resolve: decode,
  }),
  base64: scalar({
    doc: 'Bytes in Base64, in lines of 76 characters.',
    params: { col: BINARY },
    returns: STRING,
    sql: ([bytes]) =>
      when(
        `octet_length(${bytes}) <= ${(BASE64_LINE / 4) * 3}`,
        `base64(${bytes})`,
        `rtrim(regexp_replace(base64(${bytes}), '.{${BASE64_LINE}}', '\\0' || chr(13) || chr(10), 'g'), chr(13) || chr(10))`,
      ),
  }),
  unbase64: hybrid({
    doc: 'The bytes that Base64 stands for. Other characters are skipped.',
    params: { col: STRING },
    returns: BINARY,
    native: ([text]) => ({ test: `regexp_full_match(${text}, '${PADDED_BASE64}')`, sql: `from_base64(${text})` }),
    js: decodeBase64,
  }),
  to_base32: bytewise({ doc: 'Bytes in Base32.', params: { col: BINARY }, returns: STRING, ordinary: encodeBase32 }),
  from_base32: bytewise({
    doc: 'The bytes that Base32 stands for. Other characters are skipped.',
    params: { col: STRING },
    returns: BINARY,
    ordinary: decodeBase32,
  }),
  to_binary: toBinary(false),
  try_to_binary: toBinary(true),
  is_valid_utf8: utf8Check('Whether the value is valid UTF-8.', BOOLEAN, (text) => unlessNull([text], 'true'), isUtf8),
  make_valid_utf8: utf8Check('The value as text, with � for what is not UTF-8.', STRING, String, (bytes: Uint8Array) =>
    Buffer.from(bytes).toString(),
  ),
  validate_utf8: utf8Check('The value as text. It fails unless that is valid UTF-8.', STRING, String, validated),
  try_validate_utf8: utf8Check(
    'The value as text, or null unless it is valid UTF-8.',
    STRING,
    String,
    orNull(validated),
  ),
};
