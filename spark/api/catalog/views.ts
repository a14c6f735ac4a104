import { parseColumnName } from '../../parser/names.js';
import { SparkError } from '../../plan/errors.js';
import { type Relation, type View, type Views, findView } from '../../plan/relation.js';
import { DEFAULT_DATABASE, GLOBAL_TEMP, viewKey } from '../../plan/table-names.js';
import { quoteName } from '../../plan/types.js';
import { checkedText } from '../arguments.js';

/** A session's views. They live on the client, so a plan can hold the ones that it was made with. */
export class ViewCatalog {
  readonly #views = new Map<string, View>();

  all(): View[] {
    return [...this.#views.values()];
  }

  names(): string[] {
    return this.all().map(({ name }) => name);
  }

  /** The view that a name finds. A string is a name with no database. */
  get(name: string | readonly string[]): View | undefined {
    return findView(this.#views, typeof name === 'string' ? [name] : name);
  }

  /** The view that has the same name and database. */
  occupant({ database, name }: Pick<View, 'database' | 'name'>): View | undefined {
    return this.#views.get(viewKey(database, name));
  }

  add(view: View, replace: boolean): void {
    if (!replace && this.occupant(view)) {
      const condition =
        view.database === DEFAULT_DATABASE ? 'TABLE_OR_VIEW_ALREADY_EXISTS' : 'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS';
      throw new SparkError(condition, `The view ${quoteName(view.name)} exists. Replace it, or choose another name.`);
    }
    this.#views.set(viewKey(view.database, view.name), view);
  }

  /** Makes a frame a temporary view, under the name that the user gave. */
  addFrame(plan: Relation, name: string, { isGlobal = false, replace = false } = {}): void {
    this.add({ kind: 'frame', database: isGlobal ? GLOBAL_TEMP : '', name: viewName(name), plan }, replace);
  }

  drop({ database, name }: Pick<View, 'database' | 'name'>): boolean {
    return this.#views.delete(viewKey(database, name));
  }

  /** The views that SQL texts may name. A plan holds no others, so that it does not keep replaced ones alive. */
  mentionedIn(texts: readonly string[]): Views {
    const found = new Map<string, View>();
    for (const pending = [...texts]; pending.length > 0;) {
      const text = pending.pop()!.toLowerCase().replaceAll('``', '`');
      for (const [key, view] of this.#views) {
        if (found.has(key) || !text.includes(view.name.toLowerCase())) continue;
        found.set(key, view);
        if (view.kind === 'query') pending.push(view.text);
      }
    }
    return found;
  }
}

/** The name that the user gave for a temporary view, without its backticks. */
function viewName(given: string): string {
  const parts = parseColumnName(checkedText(given, "A view's name"));
  if (parts.length === 1 && (given.startsWith('`') || /^\w+$/.test(given))) return parts[0];
  const condition = parts.length > 1 ? 'TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS' : 'INVALID_TEMP_VIEW_NAME';
  throw new SparkError(
    condition,
    `${JSON.stringify(given)} cannot name a view. Use letters, digits and _, or put it in backticks.`,
  );
}
