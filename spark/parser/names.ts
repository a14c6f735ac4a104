import { SparkError } from '../plan/errors.js';

/** Splits a column name as the DataFrame API does: at dots, except inside backticks. */
export function parseColumnName(name: string): string[] {
  if (!/[.`]/.test(name)) return [name];
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(?:\.(?!$)|$)/y;
  const parts: string[] = [];
  while (part.lastIndex < name.length) {
    const match = part.exec(name);
    if (!match) {
      const message = `Cannot read the column name ${JSON.stringify(name)}. Put a name with dots in backticks, and double a backtick inside it.`;
      throw new SparkError('INVALID_ATTRIBUTE_NAME_SYNTAX', message);
    }
    parts.push(match[2] ?? match[1].replaceAll('``', '`'));
  }
  return parts;
}
