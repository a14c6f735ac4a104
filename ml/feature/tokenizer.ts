import { column } from '../../spark/plan/expression.js';
import { STRING, type StructType, arrayOf } from '../../spark/plan/types.js';
import { TEXT, inputColumn, present } from '../input-columns.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';

/** As Java splits: on each ASCII space, dropping empty tokens at the end alone. */
function tokenize(text: string): string[] {
  const tokens = text.toLowerCase().split(/[\t-\r]/.test(text) ? /[ \t-\r]/ : ' ');
  while (text !== '' && tokens.at(-1) === '') tokens.pop();
  return tokens;
}

/** Turns text into an array of lower-case words, split at white space. */
export class Tokenizer extends withParams(RowTransformer, ONE_COLUMN_TO_ANOTHER) {
  /** @internal */
  columns(): (schema: StructType) => ComputedColumn[] {
    const [input, name] = [this.getInputCol(), this.getOutputCol()];
    return (schema) => {
      inputColumn(this, schema, input, TEXT);
      return [
        {
          name,
          type: arrayOf(STRING),
          args: [column(input)],
          apply: (text: string | null) => tokenize(present(text, this, input)),
        },
      ];
    };
  }
}
