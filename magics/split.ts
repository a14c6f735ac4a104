import jsTokens from 'js-tokens';
import { distance } from 'fastest-levenshtein';
import { didYouMean } from '../spark/plan/errors.js';
import { type GivenFlags, readFlags } from './flags.js';
import { type Magic, UsageError, blanked, spellingsOf } from './magic.js';
import { MAGICS } from './registry.js';
import { type Segment, isBlankToken, magicNamed, queriedName, segmentsOf, writtenMagic } from './segments.js';

/** One part of a cell. The text of code and of a magic keeps the lines and columns that it has in the cell. */
export type Step =
  | { readonly kind: 'code' | 'shell' | 'query'; readonly text: string }
  | { readonly kind: 'magic'; readonly magic: Magic; readonly flags: GivenFlags; readonly text: string };

/** What serves for the magics of other kernels. */
const IN_PLACE_OF: readonly (readonly [names: RegExp, advice: string])[] = [
  [/^(pip|conda)$/, 'Packages come from %npm install NAME.'],
  [/^(bash|sh|ls|cat|pwd|fs)$/, 'Start a line with ! to run a command.'],
  [/^cd$/, 'Use process.chdir(path).'],
  [/^(env|set_env)$/, 'Use process.env.'],
  [/^(run|load|load_ext)$/, 'Use import.'],
  [/^(python|pyspark|scala|js|javascript|ts|typescript)$/, 'A cell with no magic is TypeScript, with spark ready.'],
  [/^md$/, 'Use %%markdown.'],
];

export function findMagic(written: string): Magic {
  const found = magicNamed(written);
  if (found) return found;
  const name = written.replace(/^%+/, '').toLowerCase();
  const instead = IN_PLACE_OF.find(([names]) => names.test(name))?.[1];
  if (instead) throw new UsageError(`There is no magic ${written}. ${instead}`);
  const near = MAGICS.filter((magic) => name !== '' && distance(name, magic.name) <= Math.ceil(name.length / 3));
  throw new UsageError(
    `There is no magic ${written}.${didYouMean(written, near.flatMap(spellingsOf), 1)} %%help lists them all.`,
  );
}

function magicStep(text: string, { start, end }: Segment): Step {
  const written = writtenMagic(text, start);
  const magic = findMagic(written);
  const { flags, end: flagsEnd } = readFlags(text.slice(0, end), start + written.length, written, magic.flags);
  const body = text.slice(flagsEnd, end);
  if (!magic.body && body.trim() !== '')
    throw new UsageError(
      `${written} takes nothing${Object.keys(magic.flags).length > 0 ? ' but its flags' : ''}, yet more follows it. Put that in a cell of its own.`,
    );
  const isLine = !written.startsWith('%%');
  return {
    kind: 'magic',
    magic,
    flags,
    text: blanked(text.slice(0, flagsEnd)) + (isLine ? body.replace(/\\(?=\r?\n)/g, ' ') : body),
  };
}

function isOnlyComments(code: string): boolean {
  for (const token of jsTokens(code)) if (!isBlankToken(token)) return false;
  return true;
}

/** Splits a cell into TypeScript and magics. Any wrong use of a magic is found here, before a step runs. */
export function splitCell(text: string, isKnown: (name: string) => boolean): Step[] {
  const steps: Step[] = [];
  let hasCellMagic = false;
  for (const segment of segmentsOf(text, isKnown)) {
    const { kind, start, end } = segment;
    const own = text.slice(start, end);
    if (kind === 'code' && !isOnlyComments(own)) steps.push({ kind, text: blanked(text.slice(0, start)) + own });
    if (kind === 'shell') steps.push({ kind, text: own.slice(1).trim() });
    if (kind === 'query') steps.push({ kind, text: queriedName(own)! });
    if (kind !== 'magic') continue;
    const step = magicStep(text, segment);
    if (own.startsWith('%%') && steps.length > 0 && !hasCellMagic)
      throw new UsageError(`${writtenMagic(text, start)} must be the first line of its cell.`);
    hasCellMagic = own.startsWith('%%');
    steps.push(step);
  }
  return steps;
}
