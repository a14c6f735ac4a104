import { defineMagic } from './magic.js';

export const local = defineMagic({
  name: 'local',
  forms: ['cell'],
  summary: 'Runs TypeScript in the local scope, where -o results and Danfo (dfd) are.',
  body: 'local',
  flags: {},
  run: ({ text }, host) => host.runText(text, 'local'),
});
