import { output } from '../display/output.js';
import { type Magic, defineMagic } from './magic.js';

function showing(name: string, language: string): Magic {
  return defineMagic({
    name,
    forms: ['cell'],
    summary: `Shows the rest of the cell as ${language}.`,
    body: 'text',
    flags: {},
    run({ text }) {
      const content = text.replace(/^\s*\n|^ +/, '');
      return void output().show({ [`text/${name}`]: content, 'text/plain': content });
    },
  });
}

export const html = showing('html', 'HTML');
export const markdown = showing('markdown', 'Markdown');
