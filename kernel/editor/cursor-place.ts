import { readFlags } from '../../magics/flags.js';
import { type Magic, type ScopeName, blanked } from '../../magics/magic.js';
import { type Segment, magicNamed, segmentsOf, writtenMagic } from '../../magics/segments.js';

/** What kind of text the cursor is in. `text` has that alone, with blanks for the rest of the cell. */
export type CursorPlace =
  | { readonly kind: 'typescript'; readonly text: string; readonly scope: ScopeName }
  | { readonly kind: 'sql'; readonly text: string }
  | { readonly kind: 'magicName'; readonly written: string }
  | { readonly kind: 'flags'; readonly magic: Magic }
  | { readonly kind: 'shell' | 'other' };

type IsKnown = (name: string, scope: ScopeName) => boolean;

/** Where a magic's body starts, or undefined while its flags are unfinished. */
function bodyStart(text: string, { start, end }: Segment, magic: Magic): number | undefined {
  const written = writtenMagic(text, start);
  try {
    return readFlags(text.slice(0, end), start + written.length, written, magic.flags).end;
  } catch {
    return undefined;
  }
}

function inMagic(text: string, segment: Segment, cursor: number, scope: ScopeName, isKnown: IsKnown): CursorPlace {
  const written = writtenMagic(text, segment.start);
  if (cursor <= segment.start + written.length) return { kind: 'magicName', written };
  const magic = magicNamed(written);
  if (!magic) return { kind: 'other' };
  const before = text.slice(segment.start, cursor);
  const start =
    bodyStart(text, segment, magic) ?? segment.start + (before.includes('\n') ? before.indexOf('\n') : Infinity);
  const startsFlag = Object.keys(magic.flags).length > 0 && /^[ \t]*-+$/.test(text.slice(start, cursor));
  if (!before.includes('\n') && (cursor <= start || startsFlag || !magic.body || magic.body === 'text'))
    return { kind: 'flags', magic };
  const body = blanked(text.slice(0, start)) + text.slice(start, segment.end);
  if (magic.body === 'sql') return { kind: 'sql', text: body };
  if (!magic.body || magic.body === 'text') return { kind: 'other' };
  return placeOf(body, cursor, magic.body === 'typescript' ? scope : magic.body, isKnown);
}

export function placeOf(text: string, cursor: number, scope: ScopeName, isKnown: IsKnown): CursorPlace {
  const segments = segmentsOf(text, (name) => isKnown(name, scope));
  const segment = segments.findLast(({ kind, start, end }) => kind !== 'code' && start < cursor && cursor <= end);
  if (segment?.kind === 'magic') return inMagic(text, segment, cursor, scope, isKnown);
  // Until its name is whole, `!do` cannot be told from the start of `!done`.
  const isOneWord = segment && /^!\w*$/.test(text.slice(segment.start, cursor));
  if (segment?.kind === 'shell' && !isOneWord) return { kind: 'shell' };
  const parts = segments.map((each) => {
    const own = text.slice(each.start, each.end);
    return each.kind === 'code' ? own : each === segment ? own.replaceAll('?', ' ') : blanked(own);
  });
  return { kind: 'typescript', text: parts.join(''), scope };
}
