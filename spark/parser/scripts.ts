import { type Token, tokenize } from './lexer.js';

export interface ScriptStatement {
  /** The statement, after as many line breaks as came before it, so that errors give the script's line. */
  readonly text: string;
  /** The names of its `:name` markers. */
  readonly parameters: readonly string[];
}

function parameterNames(tokens: readonly Token[]): string[] {
  // In `struct<a:int>` a colon follows a field's name, which follows `<` or a comma.
  const declaresField = (colon: number): boolean =>
    ['word', 'quoted'].includes(tokens[colon - 1]?.kind) &&
    ['<', ','].includes(tokens[colon - 2]?.key) &&
    tokens[colon - 1].key !== 'CASE' &&
    tokens[colon - 1].key !== 'NOT';
  const names = tokens.filter(
    ({ kind }, index) => kind === 'word' && tokens[index - 1]?.key === ':' && !declaresField(index - 1),
  );
  return [...new Set(names.map(({ value }) => value))];
}

/** Splits a script at its semicolons. Those in strings, quoted names and comments do not count. */
export function splitStatements(script: string): ScriptStatement[] {
  const groups: Token[][] = [[]];
  for (const token of tokenize(script)) {
    if (token.key === ';') groups.push([]);
    else groups.at(-1)!.push(token);
  }
  return groups
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => {
      const before = script.slice(0, tokens[0].start);
      const padding = before.replace(/[^\n]/g, '') + ' '.repeat(before.length - before.lastIndexOf('\n') - 1);
      return { text: padding + script.slice(tokens[0].start, tokens.at(-1)!.end), parameters: parameterNames(tokens) };
    });
}
