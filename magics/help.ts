import type { Flag } from './flags.js';
import { type Magic, defineMagic, shown, spellingsOf } from './magic.js';
import { htmlTable } from '../display/table/plain-html.js';

const PLACEHOLDERS = { nothing: '', integer: ' N', number: ' X', name: ' NAME', text: ' TEXT' };

/** What looks like a magic but is part of a cell's syntax. */
const SYNTAX = [
  [
    '!command',
    "Runs a shell command. {name} and $name stand for a variable's value. On a declared name, ! is TypeScript.",
  ],
  ['name?', 'Shows the type and the doc comment of a name, or the help of a magic.'],
];

export function flagUsage(long: string, { short, takes }: Flag): string {
  return `-${short}, --${long}${typeof takes === 'string' ? PLACEHOLDERS[takes] : ` ${takes.join('|')}`}`;
}

function explanation({ summary, flags }: Magic): string {
  return [summary, ...Object.entries(flags).map(([long, flag]) => `  ${flagUsage(long, flag)}: ${flag.summary}`)].join(
    '\n',
  );
}

export function describeMagic(magic: Magic): string {
  return `${spellingsOf(magic).join(', ')}\n${explanation(magic)}`;
}

export function helpOn(magics: () => readonly Magic[]): Magic {
  return defineMagic({
    name: 'help',
    forms: ['cell', 'line'],
    summary: 'Lists the magics and their flags.',
    flags: {},
    run() {
      const rows = [...magics().map((magic) => [spellingsOf(magic).join(', '), explanation(magic)]), ...SYNTAX];
      return shown({
        'text/html': htmlTable(['Magic', 'What it does'], rows),
        'text/plain': rows.map((row) => row.join('\n')).join('\n\n'),
      });
    },
  });
}
