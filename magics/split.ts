import jsTokens from 'js-tokens';
import { didYouMean } from '../spark/plan/errors.js';
import { type GivenFlags, readFlags } from './flags.js';
import { type Magic, UsageError, blanked } from './magic.js';
import { MAGICS } from './registry.js';

/** One part of a cell. Its text keeps the lines and columns that it has in the cell. */
export type Step =
  | { readonly kind: 'code'; readonly text: string }
  | { readonly kind: 'magic'; readonly magic: Magic; readonly flags: GivenFlags; readonly text: string };

function findMagic(written: string): Magic {
  const spellings = MAGICS.flatMap((magic) =>
    magic.forms.map((form) => [`${form === 'cell' ? '%%' : '%'}${magic.name}`, magic] as const),
  );
  const found = spellings.find(([spelling]) => spelling === written);
  if (found) return found[1];
  throw new UsageError(
    `There is no magic ${written}.${didYouMean(
      written,
      spellings.map(([spelling]) => spelling),
      1,
    )}`,
  );
}

function magicStep(text: string, start: number, end: number): Step {
  const [written] = /^%%?\w*/.exec(text.slice(start))!;
  const magic = findMagic(written);
  const { flags, end: flagsEnd } = readFlags(text.slice(0, end), start + written.length, written, magic.flags);
  return { kind: 'magic', magic, flags, text: blanked(text.slice(0, flagsEnd)) + text.slice(flagsEnd, end) };
}

/** Where the first line magic at or after `from` starts. A `%` in a string, a comment or brackets is TypeScript's. */
function nextLineMagic(text: string, from: number): number | undefined {
  if (!/^[ \t]*%%?[a-z]/im.test(text.slice(from))) return undefined;
  let position = from;
  let depth = 0;
  let startsLine = true;
  for (const { type, value } of jsTokens(text.slice(from))) {
    if (startsLine && depth === 0 && value === '%' && /^%%?[a-z]/i.test(text.slice(position, position + 3)))
      return position;
    if (type === 'TemplateHead' || (type === 'Punctuator' && '([{'.includes(value))) depth++;
    if (type === 'TemplateTail' || (type === 'Punctuator' && ')]}'.includes(value))) depth--;
    startsLine = type === 'LineTerminatorSequence' || (startsLine && type === 'WhiteSpace');
    position += value.length;
  }
  return undefined;
}

function cellMagicSteps(text: string, start: number): Step[] {
  const magic = findMagic(/^%%\w*/.exec(text.slice(start))![0]);
  const repeated = magic.repeats ? [...text.matchAll(new RegExp(String.raw`(?<=^[ \t]*)%%${magic.name}\b`, 'gm'))] : [];
  const starts = [start, ...repeated.map(({ index }) => index).filter((index) => index > start)];
  return starts.map((from, block) => magicStep(text, from, starts[block + 1] ?? text.length));
}

/** Splits a cell into TypeScript and magics. A cell magic comes first, and takes all that follows it. */
export function splitCell(text: string): Step[] {
  const steps: Step[] = [];
  for (let position = 0; position < text.length;) {
    const start = nextLineMagic(text, position) ?? text.length;
    const code = text.slice(position, start);
    if (text.startsWith('%%', start)) {
      const isFirst =
        steps.length === 0 && [...jsTokens(code)].every(({ type }) => /Comment|WhiteSpace|LineTerminator/.test(type));
      if (isFirst) return cellMagicSteps(text, start);
      throw new UsageError(`${/^%%\w*/.exec(text.slice(start))![0]} must be the first line of its cell.`);
    }
    if (code.trim() !== '') steps.push({ kind: 'code', text: blanked(text.slice(0, position)) + code });
    position = text.includes('\n', start) ? text.indexOf('\n', start) : text.length;
    if (start < text.length) steps.push(magicStep(text, start, position));
  }
  return steps;
}
