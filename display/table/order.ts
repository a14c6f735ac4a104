import type { Table } from './table.js';

/** NaN is greatest, as in Spark. Digits that a double cannot hold still count. */
function compareNumbers(one: string, other: string): number {
  const [left, right] = [Number(one), Number(other)];
  if (left !== right) return left - right || Number(Number.isNaN(left)) - Number(Number.isNaN(right));
  const isExact = [one, other].every((text) => /^-?\d+(\.\d+)?$/.test(text));
  // The values of a decimal column all have one scale.
  return isExact ? Math.sign(Number(BigInt(one.replace('.', '')) - BigInt(other.replace('.', '')))) : 0;
}

/** The rows in the order of a column, with nulls last in both directions. */
export function sortedRows({ columns, rows }: Table, column: number, direction: 1 | -1): Table['rows'] {
  const compare = columns[column].numeric ? compareNumbers : new Intl.Collator('en').compare;
  return rows.toSorted(({ [column]: one }, { [column]: other }) =>
    one === null || other === null ? Number(one === null) - Number(other === null) : direction * compare(one, other),
  );
}
