import { magicNamed, segmentsOf, writtenMagic } from '../../magics/segments.js';
import { asObjectLiteral } from '../compiler/object-literal.js';
import { transpile } from '../compiler/transpile.js';
import type { TypeScript } from '../compiler/typescript.js';

export type Completeness = { status: 'complete' | 'invalid' } | { status: 'incomplete'; indent: string };

/** An unterminated template literal, and an unterminated comment. */
const RUNS_ON = [1160, 1010];
const UNTERMINATED_STRING = 1002;

/** Whether a console should run what has been typed, or wait for another line. */
export function completenessOf(
  text: string,
  options: TypeScript.CompilerOptions,
  isKnown: (name: string) => boolean,
): Completeness {
  const lastLine = text.trimEnd().split('\n').at(-1)!;
  const incomplete = {
    status: 'incomplete',
    indent: /^[ \t]*/.exec(lastLine)![0] + (/[{[(]$/.test(lastLine) ? '  ' : ''),
  } as const;
  const segments = segmentsOf(text, isKnown);
  const last = segments.at(-1);
  if (last && last.kind !== 'code') {
    const written = last.kind === 'magic' ? writtenMagic(text, last.start) : '';
    // As in IPython, an empty line ends a cell magic.
    const awaitsBody =
      written.startsWith('%%') &&
      magicNamed(written)?.body &&
      !/\n[ \t]*\n?[ \t]*$/.test(text.slice(last.start).replace(/^.*\n$/, ''));
    return awaitsBody || text.endsWith('\\') ? incomplete : { status: 'complete' };
  }
  const code = text.slice(last?.start).trimEnd();
  const { syntaxError } = transpile(asObjectLiteral(code)?.code ?? code, options, 0);
  if (!syntaxError) return { status: 'complete' };
  const isAtEnd =
    syntaxError.start! >= code.length && (syntaxError.code !== UNTERMINATED_STRING || code.endsWith('\\'));
  return isAtEnd || RUNS_ON.includes(syntaxError.code) ? incomplete : { status: 'invalid' };
}
