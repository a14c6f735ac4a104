import { type JavaScriptFunction, column } from '../../spark/plan/expression.js';
import { STRING, type StructType, arrayOf } from '../../spark/plan/types.js';
import { TEXT, inputColumn, present } from '../input-columns.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';
import { readableBy, splittingReader } from './term-readers.js';

const tokenizers = new WeakSet<JavaScriptFunction['apply']>();

/** Whether a function is a Tokenizer's, so that a later stage can find the tokens itself. */
export function isTokenizer({ apply }: JavaScriptFunction): boolean {
  return tokenizers.has(apply);
}

/** As Java splits: on each ASCII space, dropping empty tokens at the end alone. */
function tokenize(text: string): string[] {
  const tokens = text.toLowerCase().split(/[\t-\r]/.test(text) ? /[ \t-\r]/ : ' ');
  while (text !== '' && tokens.at(-1) === '') tokens.pop();
  return tokens;
}

/** Turns text into an array of lower-case words, split at white space. */
export class Tokenizer extends withParams(RowTransformer, ONE_COLUMN_TO_ANOTHER) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.Tokenizer';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const input = inputColumn(this, schema, this.getInputCol(), TEXT).name;
    const apply = (text: string | null): string[] => tokenize(present(text, this, input));
    const read = splittingReader({
      prepare: (text) => present(text, this, input).toLowerCase(),
      isSeparator: (character) => /[ \t-\r]/.test(character),
      leastLength: 0,
    });
    tokenizers.add(readableBy(read, apply));
    return [{ name: this.getOutputCol(), type: arrayOf(STRING), args: [column(input)], apply }];
  }
}
