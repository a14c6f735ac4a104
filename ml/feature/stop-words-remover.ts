import type { StructType } from '../../spark/plan/types.js';
import { TERMS, inputColumn, namedColumn, present } from '../input-columns.js';
import { arrayParam, booleanParam, restricted, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';
import { defaultStopWords } from './stop-words.js';
import { filteringReader, readerOf, stringsOf } from './term-readers.js';

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  stopWords: arrayParam(stringParam('The words to drop. The default is an English list.'), () =>
    defaultStopWords('english'),
  ),
  caseSensitive: booleanParam('Whether letter case counts.', false),
  locale: restricted(
    stringParam('The locale by which letter case is ignored.', 'en_US'),
    'a locale, such as en_US',
    (name) => /^[a-z]{2,3}(_.*)?$/.test(name),
  ),
};

/** Drops common words from arrays of words. */
export class StopWordsRemover extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.StopWordsRemover';

  /** Spark's stop words for a language, such as `'english'` or `'german'`. */
  static loadDefaultStopWords(language: string): string[] {
    return defaultStopWords(language);
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [language] = this.getLocale().split('_');
    let fold = (word: string): string => word.toLowerCase();
    // Only these have case rules of their own, and naming a locale is slow.
    if (['tr', 'az', 'lt'].includes(language)) fold = (word) => word.toLocaleLowerCase(language);
    if (this.getCaseSensitive()) fold = (word) => word;
    const stopWords = new Set(this.getStopWords().map(fold));
    const keeps = (word: string | null): boolean => word === null || !stopWords.has(fold(word));
    const absorb: ComputedColumn['absorb'] = (inner) => {
      const read = readerOf(inner);
      return read && stringsOf(filteringReader(read, keeps));
    };
    return columnPairs(this).map(([input, name]) => {
      const { dataType, nullable } = inputColumn(this, schema, input, TERMS);
      const apply = (words: (string | null)[] | null): unknown => present(words, this, input).filter(keeps);
      return { name, type: dataType, nullable, args: [namedColumn(input)], apply, absorb };
    });
  }
}
