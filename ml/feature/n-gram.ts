import { column } from '../../spark/plan/expression.js';
import { STRING, type StructType, arrayOf } from '../../spark/plan/types.js';
import { TERMS, inputColumn, present } from '../input-columns.js';
import { intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';
import { nGramReader, readerOf, stringsOf } from './term-readers.js';

const PARAMS = { ...ONE_COLUMN_TO_ANOTHER, n: intParam('The words in each n-gram.', 2, { least: 1 }) };

/** Turns an array of words into every run of `n` of them, joined by spaces. */
export class NGram extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.NGram';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const input = inputColumn(this, schema, this.getInputCol(), TERMS).name;
    const n = this.getN();
    const apply = (given: (string | null)[] | null): string[] => {
      const words = present(given, this, input).map(String);
      return words.slice(n - 1).map((_, start) => words.slice(start, start + n).join(' '));
    };
    const absorb: ComputedColumn['absorb'] = (inner) => {
      const read = readerOf(inner);
      return read && stringsOf(nGramReader(read, n));
    };
    return [{ name: this.getOutputCol(), type: arrayOf(STRING, false), args: [column(input)], apply, absorb }];
  }
}
