import { SparkError } from '../plan/errors.js';
import type { SqlArguments } from '../plan/relation.js';
import { quoteName } from '../plan/types.js';
import { type Token, tokenize } from './lexer.js';
import { parseWith } from './parse.js';

/** Replaces each `${name}`, as Spark does before it parses. `valueOf` gets the name without a prefix for settings. */
export function substituteVariables(text: string, valueOf: (name: string) => string): string {
  return text.replace(/\$\{(?:(?:spark|sparkconf|hivevar|hiveconf):)?([^\s}]+)\}/g, (_, name: string) => valueOf(name));
}

/** The text of strings and named markers, joined by `||` or by standing side by side. */
function constantText(tokens: readonly Token[], args: SqlArguments | undefined): string | undefined {
  let text = '';
  for (let index = 0; index < tokens.length; index++) {
    const { kind, key, value } = tokens[index];
    const argument =
      key === ':' ? Object.entries(args ?? {}).find(([name]) => name === tokens[index + 1]?.value)?.[1] : undefined;
    if (kind === 'string') text += value;
    else if (argument?.kind === 'literal' && argument.type.kind === 'string')
      [text, index] = [text + (argument.value as string), index + 1];
    else if (key !== '||') return undefined;
  }
  return text;
}

/** Replaces each `IDENTIFIER(…)` by the name that it gives, in backticks, so that it can be nothing but a name. */
export function expandIdentifiers(text: string, args: SqlArguments | undefined): string {
  if (!/\bidentifier\s*\(/i.test(text)) return text;
  const tokens = [...tokenize(text)];
  let [expanded, copied] = ['', 0];
  tokens.forEach(({ key, start }, index) => {
    if (key !== 'IDENTIFIER' || tokens[index + 1]?.key !== '(' || start < copied) return;
    const close = tokens.findIndex((token, at) => at > index && token.key === ')');
    const name = close < 0 ? undefined : constantText(tokens.slice(index + 2, close), args);
    if (name === undefined)
      throw new SparkError(
        'NOT_A_CONSTANT_STRING.NOT_CONSTANT',
        'IDENTIFIER takes strings and :name markers, joined by ||.',
      );
    const parts = parseWith(name, (cursor) => cursor.dottedName());
    expanded += text.slice(copied, start) + parts.map(quoteName).join('.');
    copied = tokens[close].end;
  });
  return expanded + text.slice(copied);
}
