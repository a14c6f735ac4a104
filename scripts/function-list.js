// Writes docs/functions.md from the engine's function tables. A test fails when the two differ.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importSource, root } from './project.js';

export const FUNCTION_LIST = join(root, 'docs/functions.md');

export async function functionList() {
  const { FAMILIES, REFUSED, signatureOf } = await importSource(`
    export { FAMILIES } from './spark/embedded/functions/registry.ts';
    export { REFUSED } from './spark/embedded/functions/refused.ts';
    export { signatureOf } from './spark/embedded/functions/arguments.ts';`);
  const entry = ([name, definition]) => {
    const others = (definition.aliases ?? []).map((alias) => `\`${alias}\``).join(', ');
    return `- \`${signatureOf(name, definition)}\`${others && ` (also ${others})`}: ${definition.doc.replace(/[*_<]/g, '\\$&')}`;
  };
  const sections = Object.entries(FAMILIES).map(([heading, tables]) => {
    const listed = tables.flatMap(Object.entries).filter(([name, { internal }]) => !internal && /^\w+$/.test(name));
    return `## ${heading}\n\n${listed
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .map(entry)
      .join('\n')}\n`;
  });
  return [
    '# Functions\n',
    "The built-in functions of SQL and `F`. `npm run docs` generates this page from the engine's tables.\n",
    ...sections,
    `## Refused\n\nThe functions of these features are refused by name on the embedded engine:\n\n${REFUSED.map(([feature]) => `- ${feature}`).join('\n')}\n`,
  ].join('\n');
}

if (process.argv[1] === import.meta.filename) writeFileSync(FUNCTION_LIST, await functionList());
