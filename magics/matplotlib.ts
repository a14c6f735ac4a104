import { defineMagic } from './magic.js';

export const matplotlib = defineMagic({
  name: 'matplotlib',
  forms: ['line'],
  summary: 'Does nothing: charts are always shown inline.',
  flags: {},
  run: () => undefined,
});
