import { UsageError, defineMagic } from './magic.js';

const MODES = ['error', 'warn', 'off'] as const;

export const typecheck = defineMagic({
  name: 'typecheck',
  forms: ['line'],
  summary:
    'Sets what a type error does from here on: error stops the cell, warn runs it anyway, and off checks nothing.',
  body: 'text',
  choices: MODES,
  flags: {},
  async run({ text }, host) {
    const word = text.trim();
    const mode = MODES.find((known) => known === word);
    if (word !== '' && !mode) throw new UsageError(`%typecheck takes error, warn or off, not ${JSON.stringify(word)}.`);
    const current = await host.typecheck(mode);
    if (!mode) console.log(`%typecheck ${current}`);
    return undefined;
  },
});
