import { defineMagic } from './magic.js';

export const matplotlib = defineMagic({
  name: 'matplotlib',
  forms: ['line'],
  summary: 'Does nothing: charts are always shown inline.',
  body: 'text',
  flags: {},
  run: () => undefined,
});
