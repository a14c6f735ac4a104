import { type TypedColumn, readNumber, typedColumn } from '../data/columns.js';
import { type Table, columnName } from '../data/table.js';
import type { ModelData } from './model-data.js';

/** What a category has in common with its other spellings: "01" and 1, or "True" and true. */
const meaningOf = (text: string): number | string | undefined =>
  readNumber(text) ?? (/^(true|false)$/i.test(text) ? text.toLowerCase() : undefined);

function respelled(column: TypedColumn, known: ReadonlySet<string>): TypedColumn {
  if (column.texts.every((text) => known.has(text))) return column;
  const spellings = new Map<unknown, string[]>();
  for (const category of known) {
    const meaning = meaningOf(category);
    // Long codes that differ can round to one number.
    if (meaning === undefined || Math.abs(Number(meaning)) > Number.MAX_SAFE_INTEGER) continue;
    spellings.set(meaning, [...(spellings.get(meaning) ?? []), category]);
  }
  const texts = column.texts.map((text) => {
    const alike = known.has(text) ? [] : (spellings.get(meaningOf(text)) ?? []);
    if (alike.length > 1)
      throw new TypeError(`In the column "${column.name}", ${text} could be the category "${alike.join('" or "')}".`);
    return alike[0] ?? text;
  });
  return { ...column, texts };
}

/** The model's columns, in the types that it was trained on. It refuses what it cannot convert. */
export function conform({ inputs, parts }: ModelData, table: Table, warn: (text: string) => void): TypedColumn[] {
  const categories = new Map<string, Set<string>>();
  const learnedMissing = new Set<string>();
  for (const step of parts.flatMap(({ steps }) => steps)) {
    if ('fill' in step && step.fill === null) learnedMissing.add(step.column);
    if (!('categories' in step)) continue;
    if (step.categories.includes('')) learnedMissing.add(step.column);
    categories.set(step.column, new Set([...(categories.get(step.column) ?? []), ...step.categories]));
  }
  return inputs.map(({ name, type }) => {
    const typed = typedColumn(name, type, table.columns.get(columnName(table, name, 'The data to predict on'))!);
    const known = categories.get(name);
    const column = known ? respelled(typed, known) : typed;
    const present = column.values.filter((value) => !Number.isNaN(value));
    const unseen = known ? present.filter((value) => !known.has(column.texts[value])) : [];
    if (2 * unseen.length > present.length)
      warn(
        `${unseen.length} of ${present.length} values of "${name}" were not seen in training, such as ${JSON.stringify(column.texts[unseen[0]].slice(0, 60))}. Predictions may be poor.`,
      );
    else if (2 * present.length < table.rowCount && !learnedMissing.has(name))
      warn(
        `${table.rowCount - present.length} of ${table.rowCount} values of "${name}" are missing. Predictions may be poor.`,
      );
    return column;
  });
}
