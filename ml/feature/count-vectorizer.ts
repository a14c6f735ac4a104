import { counted } from '../../display/wording.js';
import { namedArguments } from '../../spark/api/arguments.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { column } from '../../spark/plan/expression.js';
import { STRING, type StructType, VECTOR, arrayOf } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { vectorMetadata } from '../attributes.js';
import { TERMS, inputColumn, present } from '../input-columns.js';
import type { LearnedTable } from '../learned-table.js';
import { booleanParam, doubleParam, intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { checkedLabels } from './labels.js';
import { countTerms, termCounter } from './term-counter.js';
import { termFrequencies } from './term-frequencies.js';
import { memoizedByTerm, readerOf } from './term-readers.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  vocabSize: intParam('The most terms to keep. The most frequent are kept.', 2 ** 18, { least: 1 }),
  minDF: doubleParam('A term must be in this many rows. Below 1 it is a share of the rows.', 1, { least: 0 }),
  maxDF: doubleParam('A term may be in at most this many rows. Below 1 it is a share of the rows.', 2 ** 63, {
    least: 0,
  }),
  minTF: doubleParam("A lower count in a row is taken as 0. Below 1 it is a share of the row's terms.", 1, {
    least: 0,
  }),
  binary: booleanParam('Whether a term counts once, however often it occurs.', false),
};

type CountingParams = { inputCol?: string; outputCol?: string; minTF?: number; binary?: boolean };

function countOrShare(setting: number, total: number): number {
  return setting >= 1 ? setting : setting * total;
}

/** Turns an array of terms into a sparse vector of the counts of a vocabulary's terms. */
export class CountVectorizerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.CountVectorizerModel';
  /** The term of each place in the vector. */
  readonly vocabulary: readonly string[];

  /** @internal */
  constructor(vocabulary: readonly string[]) {
    super();
    this.vocabulary = vocabulary;
  }

  /** A model that counts these terms. */
  static fromVocabulary(
    vocabulary: readonly string[],
    inputCol?: string | CountingParams,
    outputCol?: string | CountingParams,
    minTF?: number,
    binary?: boolean,
  ): CountVectorizerModel;
  static fromVocabulary(vocabulary: readonly string[], ...rest: unknown[]): CountVectorizerModel {
    const params = namedArguments<CountingParams>('fromVocabulary', ['inputCol', 'outputCol', 'minTF', 'binary'], rest);
    return new CountVectorizerModel(checkedLabels(vocabulary, 'A vocabulary')).setParams(params);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<CountVectorizerModel> {
    return new CountVectorizerModel((await source.row()).vocabulary);
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ vocabulary: [arrayOf(STRING), this.vocabulary] });
  }

  /** @internal */
  learned(): LearnedTable {
    const { length } = this.vocabulary;
    return {
      facts: counted(length, 'term'),
      columns: ['index', 'term'],
      rowCount: length,
      row: (index) => [index, String(this.vocabulary[index])],
    };
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const input = inputColumn(this, schema, this.getInputCol(), TERMS).name;
    const size = this.vocabulary.length;
    const binary = this.getBinary();
    const minTF = this.getMinTF();
    const counter = termCounter(size);
    let places: Map<string, number> | undefined;
    const placeOf = (term: string): number =>
      (places ??= new Map(this.vocabulary.map((known, index) => [known, index]))).get(term) ?? -1;
    const apply = (terms: string[] | null): Vector => {
      counter.start();
      for (const term of present(terms, this, input)) {
        const place = placeOf(term);
        if (place >= 0) counter.add(place);
      }
      return counter.take(binary, countOrShare(minTF, terms!.length));
    };
    const absorb: ComputedColumn['absorb'] = (inner) => {
      const read = readerOf(inner);
      if (!read) return undefined;
      const placesOf = memoizedByTerm(placeOf);
      return (text: string | null) => {
        const terms = read(text);
        countTerms(counter, terms, placesOf(terms.dictionary));
        return counter.take(binary, countOrShare(minTF, terms.count));
      };
    };
    const metadata = vectorMetadata(size, []);
    return [{ name: this.getOutputCol(), type: VECTOR, metadata, args: [column(input)], apply, absorb }];
  }
}

/** Learns a vocabulary from arrays of terms, the most frequent first. */
export class CountVectorizer extends withParams(ColumnEstimator<CountVectorizerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.CountVectorizer';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    inputColumn(this, schema, this.getInputCol(), TERMS);
    return [{ name: this.getOutputCol(), type: VECTOR }];
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<CountVectorizerModel> {
    const { frequencies, rowCount } = await termFrequencies(this, frame, this.getInputCol());
    const [least, most] = [this.getMinDF(), this.getMaxDF()].map((setting) => countOrShare(setting, rowCount));
    if (most < least)
      throw illegalArgument(`The maxDF of CountVectorizer is ${most} rows, which is below its minDF of ${least}.`);
    const vocabulary = frequencies
      .filter(({ rows }) => rows >= least && rows <= most)
      .sort((left, right) => right.count - left.count || (left.term < right.term ? -1 : 1))
      .slice(0, this.getVocabSize());
    return this.handOver(new CountVectorizerModel(vocabulary.map(({ term }) => term)));
  }
}
