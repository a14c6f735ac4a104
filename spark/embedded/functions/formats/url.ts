import { SparkError } from '../../../plan/errors.js';
import { STRING } from '../../../plan/types.js';
import type { Emitter, Operand, ValueFunction } from '../../sql/emitter.js';
import { bytewiseSql } from '../bytewise.js';
import { type FunctionDefinition, type FunctionTable, optional, scalar } from '../define.js';
import { hybrid, orNull } from '../hybrid.js';
import { javaPattern } from '../strings/regex/pattern.js';
import { ordinaryUrlPart } from './ordinary-url.js';

/** What RFC 2396 allows anywhere, with the characters beyond ASCII that Java adds. */
const PLAIN = String.raw`[\w\-!.~'()*:@&=+$,;]|%[\da-fA-F]{2}|[^\0-\xa0\p{Z}]`;
const ANY_PART = String.raw`(?:${PLAIN}|[/?[\]])`;
const SCHEME = String.raw`[A-Za-z][A-Za-z\d+.-]*`;
const HIERARCHICAL = new RegExp(
  String.raw`^(?:(?<scheme>${SCHEME}):(?=/)|(?![^/?#]*:))(?://(?=.)(?<authority>(?:${PLAIN}|\[[\da-fA-F:.]+(?:%\w+)?\])*)(?=$|[/?#])|(?!//))` +
    String.raw`(?<path>(?:${PLAIN}|/)*)(?:\?(?<query>${ANY_PART}*))?(?:#(?<fragment>${ANY_PART}*))?$`,
  'u',
);
const OPAQUE = new RegExp(`^(?<scheme>${SCHEME}):(?!/)${ANY_PART}+(?:#(?<fragment>${ANY_PART}*))?$`, 'u');
const LABEL = String.raw`[A-Za-z\d](?:[A-Za-z\d-]*[A-Za-z\d])?`;
const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const SERVER = new RegExp(
  String.raw`^(?:(?<user>[^@]*)@)?(?<host>\[.+\]|${OCTET}(?:\.${OCTET}){3}|(?:(?:${LABEL}\.)+(?=[A-Za-z]))?${LABEL}\.?)(?::\d*)?$`,
);

/** Follows java.net.URI, which is far stricter than a browser and changes nothing. */
function urlPart(url: string, part: string, key?: string): string | null {
  if (key !== undefined && part !== 'QUERY') return null;
  const found = (HIERARCHICAL.exec(url) ?? OPAQUE.exec(url))?.groups as Partial<Record<string, string>> | undefined;
  if (!found)
    throw new SparkError('INVALID_URL', `'${url.slice(0, 200)}' is not a URL. try_parse_url gives null for such text.`);
  const { scheme, authority, path, query, fragment } = found;
  if (key !== undefined)
    return query === undefined
      ? null
      : (javaPattern(`(&|^)${key}=([^&]*)`, 'parse_url').first(query)?.group(2) ?? null);
  const server = SERVER.exec(authority ?? '')?.groups;
  const parts = new Map([
    ['PROTOCOL', scheme],
    ['AUTHORITY', authority || undefined],
    ['USERINFO', server?.user],
    ['HOST', server?.host],
    ['PATH', path],
    ['QUERY', query],
    ['FILE', query === undefined ? path : `${path}?${query}`],
    ['REF', fragment],
  ]);
  return parts.get(part) ?? null;
}

function decodeUrl(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) {
    const message = `'${text.slice(0, 200)}' has a % without two hexadecimal digits. try_url_decode gives null for such text.`;
    throw new SparkError('CANNOT_DECODE_URL', message);
  }
  return text.replaceAll('+', ' ').replace(/(%..)+/g, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

function parsing(doc: string, js: ValueFunction): FunctionDefinition {
  const params = { url: STRING, partToExtract: STRING, key: optional(STRING) };
  const sql = (args: readonly Operand[], emit: Emitter): string => {
    const fixed = args.slice(1).map(({ constant }) => constant);
    const ordinary = fixed.every((text) => typeof text === 'string') && ordinaryUrlPart(fixed[0], fixed.at(1));
    if (!ordinary) return emit.js(js, args, STRING);
    return bytewiseSql(args[0], STRING, ordinary, (url) => js(url, ...(fixed as never[])), emit);
  };
  return scalar({ doc, params, returns: STRING, nullable: true, sql });
}

function decoding(doc: string, js: ValueFunction): FunctionDefinition {
  return hybrid({
    doc,
    params: { str: STRING },
    returns: STRING,
    nullable: true,
    native: ([text]) => ({
      test: `regexp_full_match(${text}, '([^%]|%[2-7][0-9a-fA-F])*')`,
      sql: `url_decode(replace(${text}, '+', ' '))`,
    }),
    js,
  });
}

export const urlFunctions: FunctionTable = {
  parse_url: parsing(
    'The HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO of a URL. `key` picks one value of the query.',
    urlPart,
  ),
  try_parse_url: parsing('As parse_url, with null for text that is no URL.', orNull(urlPart)),
  url_encode: scalar({
    doc: 'The text encoded as a web form does it.',
    params: { str: STRING },
    returns: STRING,
    nullable: true,
    sql: ([text]) => `replace(replace(replace(url_encode(${text}), '%20', '+'), '%2A', '*'), '~', '%7E')`,
  }),
  url_decode: decoding('The text that a web form has encoded.', decodeUrl),
  try_url_decode: decoding('As url_decode, with null for malformed text.', orNull(decodeUrl)),
};
