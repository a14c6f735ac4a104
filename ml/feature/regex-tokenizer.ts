import { split } from '../../spark/embedded/functions/strings/regex/functions.js';
import { javaPattern } from '../../spark/embedded/functions/strings/regex/pattern.js';
import { column } from '../../spark/plan/expression.js';
import { STRING, type StructType, arrayOf } from '../../spark/plan/types.js';
import { TEXT, inputColumn, present } from '../input-columns.js';
import { booleanParam, intParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';
import { splittingReader, stringsOf } from './term-readers.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  pattern: stringParam("A regular expression, in Java's syntax.", '\\s+'),
  gaps: booleanParam('Whether the pattern matches what lies between tokens, or else the tokens.', true),
  minTokenLength: intParam('Shorter tokens are dropped.', 1, { least: 0 }),
  toLowercase: booleanParam('Whether the text is put in lower case first.', true),
};

/** A pattern that matches one character of a class, or with its `+` a run of them. */
const ONE_CLASS = /^(?:\\[dDsSwW]|\\[pP]\{\w+\}|\\[!-/:-@[-`{-~]|\[[^[\]]+\]|[^\\.^$*+?()[\]{}|])(\+?)$/;

/** Java's split with no limit drops the empty pieces at the end. */
function splitAtGaps(text: string, pattern: string): string[] {
  const pieces = split(text, pattern, -1);
  while (text !== '' && pieces.at(-1) === '') pieces.pop();
  return pieces;
}

/** Whether the tokens are just what lies between certain characters, so that no match need be searched for. */
function splitsAtCharacters(source: string, gaps: boolean, leastLength: number): boolean {
  const [isOneClass, isRun] = ONE_CLASS.exec(source) ?? [];
  if (!isOneClass) return false;
  return gaps ? !isRun || leastLength > 0 : Boolean(isRun) && leastLength > 0;
}

/** Turns text into an array of tokens, by a regular expression. */
export class RegexTokenizer extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.RegexTokenizer';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const input = inputColumn(this, schema, this.getInputCol(), TEXT).name;
    const gaps = this.getGaps();
    const least = this.getMinTokenLength();
    const toLowercase = this.getToLowercase();
    const source = this.getPattern();
    const pattern = javaPattern(source, 'RegexTokenizer');
    const prepare = (text: string | null): string =>
      toLowercase ? present(text, this, input).toLowerCase() : present(text, this, input);
    const search = (given: string | null): string[] => {
      const text = prepare(given);
      const tokens = gaps
        ? splitAtGaps(text, source)
        : pattern.all(text).map(({ start, end }) => text.slice(start, end));
      return tokens.filter((token) => token.length >= least);
    };
    const isSeparator = (character: string): boolean => (pattern.first(character) !== undefined) === gaps;
    const apply = splitsAtCharacters(source, gaps, least)
      ? stringsOf(splittingReader({ prepare, isSeparator, leastLength: least }))
      : search;
    return [{ name: this.getOutputCol(), type: arrayOf(STRING), args: [column(input)], apply }];
  }
}
