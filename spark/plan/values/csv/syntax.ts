import { illegalArgument } from '../../errors.js';
import type { FileOptions } from '../../files.js';

/** How records are laid out. An empty `quote` or `escape` is none. */
export interface CsvDialect {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
}

const CONTROLS: Readonly<Record<string, string>> = { t: '\t', r: '\r', b: '\b', f: '\f', u0000: '\0' };

function character(options: FileOptions, name: string, usual: string): string {
  const value = options.text(name) ?? usual;
  if (value.length > 1) throw illegalArgument(`The option ${name} takes one character, not ${JSON.stringify(value)}.`);
  return value === '\0' ? '' : value;
}

/** Writers trim their values by default, and readers do not. */
export function csvDialect(options: FileOptions, use: 'read' | 'write'): CsvDialect {
  const written = options.text('sep', 'delimiter') ?? ',';
  if (written === '') throw illegalArgument('The separator of CSV cannot be empty.');
  return {
    separator: written.replace(/\\(u0000|.)/g, (_, letter: string) => CONTROLS[letter] ?? letter),
    quote: character(options, 'quote', '"'),
    escape: character(options, 'escape', '\\'),
    trimsStart: options.flag('ignoreLeadingWhiteSpace') ?? use === 'write',
    trimsEnd: options.flag('ignoreTrailingWhiteSpace') ?? use === 'write',
  };
}

function skipBlanks(line: string, from: number, { separator }: CsvDialect): number {
  let position = from;
  while (line[position] <= ' ' && !line.startsWith(separator, position)) position++;
  return position;
}

function trimmedEnd(text: string, { trimsEnd }: CsvDialect): string {
  let end = text.length;
  while (trimsEnd && text[end - 1] <= ' ') end--;
  return text.slice(0, end);
}

function fieldEnd(line: string, from: number, { separator }: CsvDialect): number {
  const end = line.indexOf(separator, from);
  return end < 0 ? line.length : end;
}

/** A field that starts with a quote, and where it ends. After a stray quote it is taken as it stands, up to a separator. */
function quotedField(line: string, start: number, dialect: CsvDialect): [text: string, end: number] {
  const { quote, escape, separator } = dialect;
  let text = '';
  for (let position = start + 1; position < line.length; position++) {
    const [current, next] = [line[position], line[position + 1]];
    if (current === escape && (next === quote || next === escape)) text += line[++position];
    else if (current !== quote) text += current;
    else {
      const after = skipBlanks(line, position + 1, dialect);
      if (after === line.length || line.startsWith(separator, after)) return [text, after];
      const end = fieldEnd(line, position, dialect);
      return [trimmedEnd(quote + text + line.slice(position, end), dialect), end];
    }
  }
  return [text, line.length];
}

/** The fields of one record. An empty field is null, unless it is in quotes. */
export function splitCsvRecord(line: string, dialect: CsvDialect): (string | null)[] {
  const fields: (string | null)[] = [];
  for (let position = 0; position <= line.length; position += dialect.separator.length) {
    const start = dialect.trimsStart ? skipBlanks(line, position, dialect) : position;
    if (line[start] === dialect.quote && start + 1 < line.length) {
      const [text, end] = quotedField(line, start, dialect);
      fields.push(text);
      position = end;
    } else {
      position = fieldEnd(line, start, dialect);
      fields.push(trimmedEnd(line.slice(start, position), dialect) || null);
    }
  }
  return fields;
}

/** Joins fields into one record, quoting where the options or the text call for it. */
export function csvRecordWriter(options: FileOptions): (fields: readonly (string | null)[]) => string {
  const dialect = csvDialect(options, 'write');
  const { separator, quote, escape } = dialect;
  const quotesAll = options.flag('quoteAll') ?? false;
  const escapesQuotes = options.flag('escapeQuotes') ?? true;
  const comment = options.text('comment') ?? '#';
  const nullValue = options.text('nullValue') ?? '';
  const emptyValue = options.text('emptyValue') ?? '""';
  const quoted = (text: string): string =>
    quote +
    Array.from(text, (letter) => (letter === quote || letter === escape ? escape + letter : letter)).join('') +
    quote;
  const write = (given: string | null, index: number): string => {
    if (given === null) return quotesAll ? quoted(nullValue) : nullValue;
    const text = trimmedEnd(dialect.trimsStart ? given.replace(/^[\0- ]+/, '') : given, dialect);
    if (text === '') return emptyValue;
    const needsQuotes =
      quotesAll ||
      text.includes(separator) ||
      /[\r\n]/.test(text) ||
      (index === 0 && text[0] === comment) ||
      (quote !== '' && (escapesQuotes ? text.includes(quote) : text.startsWith(quote)));
    return needsQuotes ? quoted(text) : text;
  };
  return (fields) => fields.map(write).join(separator);
}
