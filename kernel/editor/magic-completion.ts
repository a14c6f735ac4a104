import { readdirSync } from 'node:fs';
import { describeMagic, flagUsage } from '../../magics/help.js';
import { type Magic, type ScopeName, spellingsOf } from '../../magics/magic.js';
import { MAGICS } from '../../magics/registry.js';
import { magicNamed } from '../../magics/segments.js';
import { type Completion, type Match, completing } from './matches.js';

export function completeMagicName(before: string): Completion {
  const all = MAGICS.flatMap((magic) =>
    spellingsOf(magic).map((text) => ({ text, type: 'magic', signature: magic.summary })),
  );
  const found = completing(before, /%+\w*$/, all);
  if (found.matches.length > 0) return found;
  // `%conf` can only mean `%%configure`.
  return { ...found, matches: all.filter(({ text }) => text.startsWith(`%${before.slice(found.start)}`)) };
}

/** Completes a flag, a flag's value, or one of a magic's words. */
export function completeFlags(before: string, magic: Magic, namesIn: (scope: ScopeName) => string[]): Completion {
  const [previous] = before.split(/[ \t=]+/).slice(-2);
  const flags = Object.entries(magic.flags);
  const [name, flag] = flags.find(([long, { short }]) => previous === `--${long}` || previous === `-${short}`) ?? [];
  const words = (texts: readonly string[], type: string): Match[] => texts.map((text) => ({ text, type }));
  let candidates: Match[] = [];
  if (!flag || flag.takes === 'nothing') {
    const spelt = flags.flatMap(([long, each]) =>
      [`-${each.short}`, `--${long}`].map((text) => ({ text, type: 'param', signature: each.summary })),
    );
    candidates = [...spelt, ...words(previous.startsWith('%') ? (magic.choices ?? []) : [], 'keyword')];
  } else if (typeof flag.takes !== 'string') candidates = words(flag.takes, 'keyword');
  else if (name === 'input' || (magic.body === 'session' && name === 'output'))
    candidates = words(namesIn(name === 'input' ? 'local' : 'session'), 'instance');
  return completing(before, /[^\s=]*$/, candidates);
}

export function inspectMagic(written: string): string | undefined {
  const magic = magicNamed(written);
  return magic && describeMagic(magic);
}

/** The flag at the cursor, or else the whole magic. */
export function inspectFlags(word: string, magic: Magic): string {
  const found = Object.entries(magic.flags).find(([long, { short }]) => word === `--${long}` || word === `-${short}`);
  return found ? `${flagUsage(...found)}\n${found[1].summary}` : describeMagic(magic);
}

/** The files that a path, as far as it is typed, may go on to. */
export function pathsFrom(typed: string): Match[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  try {
    return readdirSync(folder || '.', { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') || typed.startsWith(`${folder}.`))
      .map((entry) => ({ text: folder + entry.name + (entry.isDirectory() ? '/' : ''), type: 'path' }));
  } catch {
    return [];
  }
}
