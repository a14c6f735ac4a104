import type { Editor } from '../editor/editor.js';

type Content = Readonly<Record<string, unknown>>;

function codeOf({ code }: Content): string {
  if (typeof code !== 'string') throw new TypeError('This request needs its code as a string.');
  return code;
}

/** The protocol counts code points, and JavaScript counts UTF-16 units. */
function cursorOf(content: Content): number {
  const { cursor_pos: position } = content;
  return [...codeOf(content)].slice(0, typeof position === 'number' ? Math.max(0, position) : undefined).join('')
    .length;
}

export async function completeReply(editor: Editor, content: Content): Promise<object> {
  const code = codeOf(content);
  const found = await editor.complete(code, cursorOf(content));
  const [start, end] = [found.start, found.end].map((position) => [...code.slice(0, position)].length);
  return {
    status: 'ok',
    matches: found.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: found.matches.map((match) => ({ start, end, signature: '', ...match })) },
  };
}

export async function inspectReply(editor: Editor, content: Content): Promise<object> {
  const text = await editor.inspect(codeOf(content), cursorOf(content));
  return {
    status: 'ok',
    found: text !== undefined,
    data: text === undefined ? {} : { 'text/plain': text },
    metadata: {},
  };
}

export function isCompleteReply(editor: Editor, content: Content): object {
  return editor.completeness(codeOf(content));
}
