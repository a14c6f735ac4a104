import { parseColumnName } from '../parser/names.js';
import { SparkError } from '../plan/errors.js';
import type { View, Views } from '../plan/relation.js';
import { quoteName } from '../plan/types.js';

/** A session's temporary views. They live on the client, so a plan can hold the ones that it was made with. */
export class ViewCatalog {
  readonly #views = new Map<string, View>();

  names(): string[] {
    return [...this.#views.values()].map(({ name }) => name);
  }

  get(name: string): View | undefined {
    return this.#views.get(name.toLowerCase());
  }

  add(view: View, replace: boolean): void {
    if (!replace && this.get(view.name)) {
      throw new SparkError(
        'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS',
        `The view ${quoteName(view.name)} exists. Replace it, or choose another name.`,
      );
    }
    this.#views.set(view.name.toLowerCase(), view);
  }

  drop(name: string): boolean {
    return this.#views.delete(name.toLowerCase());
  }

  /** The views that SQL texts may name. A plan holds no others, so that it does not keep replaced ones alive. */
  mentionedIn(texts: readonly string[]): Views {
    const found = new Map<string, View>();
    for (const pending = [...texts]; pending.length > 0;) {
      const text = pending.pop()!.toLowerCase().replaceAll('``', '`');
      for (const [key, view] of this.#views) {
        if (found.has(key) || !text.includes(key)) continue;
        found.set(key, view);
        if (view.kind === 'query') pending.push(view.text);
      }
    }
    return found;
  }
}

/** The name that the user gave for a view, without its backticks. */
export function viewName(given: string): string {
  const parts = parseColumnName(given);
  if (parts.length === 1 && (given.startsWith('`') || /^\w+$/.test(given))) return parts[0];
  const condition = parts.length > 1 ? 'TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS' : 'INVALID_TEMP_VIEW_NAME';
  throw new SparkError(
    condition,
    `${JSON.stringify(given)} cannot name a view. Use letters, digits and _, or put it in backticks.`,
  );
}
