import hljs from 'highlight.js/lib/core';
import bash from 'highlight.js/lib/languages/bash';
import json from 'highlight.js/lib/languages/json';
import sql from 'highlight.js/lib/languages/sql';
import typescript from 'highlight.js/lib/languages/typescript';
import { escapeHtml } from '../../display/html.js';

for (const [name, language] of Object.entries({ bash, json, sql, typescript })) hljs.registerLanguage(name, language);
hljs.registerAliases(['js', 'javascript'], { languageName: 'typescript' });

/** A block of code, highlighted if its language is known. */
export function codeBlock(code: string, language = ''): string {
  return `<pre class="code">${hljs.getLanguage(language) ? hljs.highlight(code, { language }).value : escapeHtml(code)}</pre>`;
}
