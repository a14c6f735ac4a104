import { expect, it, vi } from 'vitest';
import { memoizedByTerm, nGramReader, splittingReader, stringsOf } from '../../ml/feature/term-readers.js';
import { TermTable } from '../../ml/feature/term-table.js';
import * as ml from '../../ml/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const TEXTS = ['', ' ', ',,', ' The  door,, THE\tdoor. ', 'a😀b 😀😀 Çà İ', 'a b', 'one', 'x1 22 a b a b a_b ,'];
const texts = spark.createDataFrame(
  TEXTS.map((text) => [text]),
  ['text'],
);

const wordReader = () =>
  splittingReader({ prepare: (text) => text, isSeparator: (character) => character === ' ', leastLength: 1 });

it('splits at a class of characters as a search for the same pattern does', async () => {
  const settings = ['\\W+', '\\W', '\\s+', ',', '[^\\p{L}]+', '\\p{L}+', '[😀 ]'].flatMap((pattern) =>
    [true, false].flatMap((gaps) => [0, 1, 2].map((minTokenLength) => ({ pattern, gaps, minTokenLength }))),
  );
  const schema = await texts.schema();
  for (const setting of settings) {
    const [direct, searched] = [setting.pattern, `(?:${setting.pattern})`].map((pattern) => {
      const [{ apply }] = new ml.RegexTokenizer({ ...setting, pattern, inputCol: 'text' }).columns(schema);
      return TEXTS.map((text) => apply(text));
    });
    expect(direct, JSON.stringify(setting)).toEqual(searched);
  }
});

it.each(['Tokenizer', 'RegexTokenizer'])('gives after %s what each stage gives on arrays', async (tokenizer) => {
  const stages = [
    new ml[tokenizer]({ inputCol: 'text', outputCol: 'words' }),
    new ml.StopWordsRemover({ inputCol: 'words', outputCol: 'kept', stopWords: ['THE', 'one'] }),
    new ml.NGram({ inputCol: 'kept', outputCol: 'pairs' }),
    new ml.HashingTF({ inputCol: 'pairs', outputCol: 'hashed', numFeatures: 50 }),
    new ml.CountVectorizer({ inputCol: 'kept', outputCol: 'counts', minDF: 0, minTF: 0.2 }),
  ];
  const together = await new ml.Pipeline({ stages }).fit(texts);
  // A select between two stages keeps them apart.
  const arrays = stages.slice(0, -1).reduce((frame, stage) => stage.transform(frame).select('*'), texts);
  const apart = await stages.at(-1).fit(arrays);
  expect(together.stages.at(-1).vocabulary).toEqual(apart.vocabulary);
  expect(apart.vocabulary).not.toContain('the');
  expect(await valuesOf(together.transform(texts))).toEqual(await valuesOf(apart.transform(arrays)));
});

it('works on each distinct term once', () => {
  const read = wordReader();
  const measure = vi.fn((term) => term.length);
  const lengthsOf = memoizedByTerm(measure);
  for (const text of ['a bb a', 'bb ccc a']) lengthsOf(read(text).dictionary);
  expect(measure.mock.calls).toEqual([['a'], ['bb'], ['ccc']]);
});

it('starts afresh once its table is full', () => {
  const isFull = vi.spyOn(TermTable.prototype, 'isFull', 'get');
  isFull.mockImplementation(function () {
    return this.terms.length > 700;
  });
  const read = nGramReader(wordReader(), 2);
  const lengthsOf = memoizedByTerm((term) => term.length);
  const rows = Array.from({ length: 2000 }, (_, row) => `w${row} and w${row + 1}`);
  const lengths = rows.map((text) => {
    const { numbers, dictionary } = read(text);
    return lengthsOf(dictionary)[numbers[0]];
  });
  expect(read('a').dictionary.length).toBeLessThanOrEqual(702);
  expect(lengths).toEqual(rows.map((_, row) => `w${row} and`.length));
  expect(rows.map(stringsOf(read))).toEqual(rows.map((_, row) => [`w${row} and`, `and w${row + 1}`]));
  isFull.mockRestore();
});
