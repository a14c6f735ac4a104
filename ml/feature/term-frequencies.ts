import type { DataFrame } from '../../spark/index.js';
import { alias, columnAt } from '../../spark/plan/expression.js';
import { INT, arrayOf } from '../../spark/plan/types.js';
import { namedColumn, present } from '../input-columns.js';
import { type ComputedColumn, type Stage, computation } from '../stage.js';
import { scan } from '../training-data.js';
import { memoizedByTerm, readerOf } from './term-readers.js';

interface Frequency {
  readonly term: string;
  /** How often it occurs. */
  count: number;
  /** How many rows hold it. */
  rows: number;
  lastRow: number;
}

/** A column with the number of each of a row's terms, which costs far less to fetch than the terms do. */
function numberedTerms(stage: Stage, input: string, numberOf: (term: string) => number): ComputedColumn {
  return {
    name: 'terms',
    type: arrayOf(INT, false),
    args: [namedColumn(input)],
    apply: (terms: string[] | null) => present(terms, stage, input).map(numberOf),
    absorb(inner) {
      const read = readerOf(inner);
      if (!read) return undefined;
      const numbersOf = memoizedByTerm(numberOf);
      return (text: string | null) => {
        const { numbers, count, dictionary } = read(text);
        const renumbered = numbersOf(dictionary);
        const row = new Int32Array(count);
        for (let position = 0; position < count; position++) row[position] = renumbered[numbers[position]];
        return row;
      };
    },
  };
}

/** The frequency of each term in a column of arrays, in no fixed order. */
export async function termFrequencies(
  stage: Stage,
  frame: DataFrame,
  input: string,
): Promise<{ frequencies: Frequency[]; rowCount: number }> {
  const frequencies: Frequency[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (term: string): number => {
    const known = numbers.get(term);
    if (known !== undefined) return known;
    numbers.set(term, frequencies.length);
    return frequencies.push({ term, count: 0, rows: 0, lastRow: -1 }) - 1;
  };
  const terms = numberedTerms(stage, input, numberOf);
  const newColumns = [alias(computation(stage, terms), terms.name)];
  const numbered = frame.next({ kind: 'mlTransform', input: frame.plan, stage: { newColumns: () => newColumns } });
  let row = 0;
  const rowCount = await scan(numbered, [columnAt((await frame.schema()).fields.length)], ([rows]) => {
    for (const held of rows as number[][]) {
      for (let position = 0; position < held.length; position++) {
        const frequency = frequencies[held[position]];
        frequency.count++;
        if (frequency.lastRow !== row) frequency.rows++;
        frequency.lastRow = row;
      }
      row++;
    }
  });
  // A dictionary also has the terms that a stage has dropped.
  return { frequencies: frequencies.filter(({ count }) => count > 0), rowCount };
}
