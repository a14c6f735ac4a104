import { checkedText } from './arguments.js';

const QUOTE = '"';

/** Splits one line of CSV into its fields. A field in double quotes may hold commas, and `""` for a quote. */
export function parseCsvLine(line: string): string[] {
  checkedText(line, 'The line for parseCsvLine');
  const fields: string[] = [];
  for (let position = 0; position <= line.length;) {
    let field = '';
    while (line[position] === QUOTE) {
      // A quote that is never closed runs to the end of the line, as in Python's reader.
      const close = line.includes(QUOTE, position + 1) ? line.indexOf(QUOTE, position + 1) : line.length;
      field += line.slice(position + 1, close) + (line[close + 1] === QUOTE ? QUOTE : '');
      position = close + 1;
    }
    const comma = line.indexOf(',', position);
    const end = comma < 0 ? line.length : comma;
    fields.push(field + line.slice(position, end));
    position = end + 1;
  }
  return fields;
}
