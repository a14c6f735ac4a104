import { balanced } from '../../../plan/balanced.js';
import { SparkError } from '../../../plan/errors.js';
import { BOOLEAN, STRING } from '../../../plan/types.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Operand } from '../../sql/emitter.js';
import { type FastPath, fastOr } from '../../sql/fast-path.js';
import { quote } from '../../sql/text.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  firstArgumentOnly,
  optional,
  rest,
} from '../define.js';
import { remembering } from '../remembering.js';

/** The pattern with a backslash for its escape character, or an error. */
function normalized(pattern: string, escape: string): string | SparkError {
  const letters = [...pattern];
  let result = '';
  for (let index = 0; index < letters.length; index++) {
    const isEscaped = letters[index] === escape;
    const letter = letters[isEscaped ? ++index : index];
    if (isEscaped && letter !== '%' && letter !== '_' && letter !== escape) {
      const message = `In the pattern '${pattern}', ${escape} must be followed by %, _ or itself.`;
      return new SparkError(`INVALID_FORMAT.ESC_${letter ? 'IN_THE_MIDDLE' : 'AT_THE_END'}`, message);
    }
    result += letter === '\\' || (isEscaped && '%_'.includes(letter)) ? `\\${letter}` : letter;
  }
  return result;
}

const regexOf = remembering((pattern) => {
  const source = pattern.replace(/%+|_|\\?([^])/gu, (token, letter?: string) =>
    letter ? `\\u{${letter.codePointAt(0)!.toString(16)}}` : token === '_' ? '.' : '.*',
  );
  return new RegExp(`^${source}$`, 'su');
});

function nativeLike(text: Operand, pattern: Operand, escape: string): FastPath | undefined {
  if (typeof pattern.constant !== 'string')
    return { test: `NOT contains(${pattern}, ${quote(escape)})`, sql: `(${text} LIKE ${pattern})` };
  const fixed = normalized(pattern.constant, escape);
  if (typeof fixed !== 'string') return undefined;
  if (!fixed.includes('\\')) return { sql: `(${text} LIKE ${quote(fixed)})` };
  return { sql: `(${text} LIKE ${quote(fixed)} ESCAPE '\\')` };
}

function like([value, pattern, given]: Resolved[], site: CallSite): Resolved {
  const escape = given ? site.constant(given, 'escape character') : '\\';
  if (typeof escape !== 'string' || escape.length !== 1)
    throw new SparkError('INVALID_ESCAPE_CHAR', `The escape of ${site.name} must be one character.`);
  const matches = (text: string, source: string): boolean => {
    const checked = normalized(source, escape);
    if (typeof checked !== 'string') throw checked;
    return regexOf(checked).test(text);
  };
  return operation(
    'like',
    BOOLEAN,
    [value, pattern],
    (args, emit) => fastOr(nativeLike(args[0], args[1], escape), matches, args, BOOLEAN, emit),
    { variant: escape },
  );
}

function lowered(text: Resolved, site: CallSite): Resolved {
  const isFixed = text.kind === 'constant' && typeof text.value === 'string';
  return isFixed ? { ...text, value: (text.value as string).toLowerCase() } : site.call('lower', text);
}

function quantified(connective: 'and' | 'or', isNegated: boolean): FunctionDefinition {
  return custom({
    doc: `The ${isNegated ? 'NOT ' : ''}LIKE ${connective === 'and' ? 'ALL' : 'ANY'} operator.`,
    internal: true,
    params: { str: STRING, pattern: STRING, others: rest(STRING) },
    display: firstArgumentOnly,
    resolve([text, ...patterns], site) {
      const tests = patterns.map((pattern) => like([text, pattern], site));
      return balanced(isNegated ? tests.map((test) => site.call('not', test)) : tests, (left, right) =>
        site.call(connective, left, right),
      );
    },
  });
}

const params = { str: STRING, pattern: STRING, escapeChar: optional(STRING) };

export const likeFunctions: FunctionTable = {
  like: custom({
    doc: 'Whether the text matches a pattern in which % is any run of characters and _ any one.',
    params,
    display: ([text, pattern, escape = '\\']) =>
      `${text} LIKE ${pattern}${escape === '\\' ? '' : ` ESCAPE '${escape}'`}`,
    resolve: like,
  }),
  likeany: quantified('or', false),
  likeall: quantified('and', false),
  notlikeany: quantified('or', true),
  notlikeall: quantified('and', true),
  ilike: custom({
    doc: 'As like, whatever the letter case.',
    params,
    display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
    resolve: ([text, pattern, escape], site) => like([lowered(text, site), lowered(pattern, site), escape], site),
  }),
};
