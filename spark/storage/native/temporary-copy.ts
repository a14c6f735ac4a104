import { existsSync } from 'node:fs';
import { removeTemporary, scratchPath } from '../scratch.js';

/** Copies are kept for later queries up to about this size. Those of the reader last used are kept whatever theirs. */
const KEPT_BYTES = 2 ** 31;

/** The least recently used come first. */
const copies = new Set<TemporaryCopy>();

process.on('exit', () => copies.forEach(({ path }) => removeTemporary(path)));

/** A file in the temporary folder that holds another's text in the form that DuckDB reads. */
export class TemporaryCopy {
  readonly path = scratchPath();
  size = 0;
  readonly #owner: WeakRef<object>;
  /** Its writer is the first. */
  #borrowers = 1;
  #isRetired = false;

  constructor(owner: object) {
    this.#owner = new WeakRef(owner);
    copies.add(this);
  }

  /** The system may clear its temporary folder while a kernel idles. */
  get isAvailable(): boolean {
    return !this.#isRetired && existsSync(this.path);
  }

  /** Its writer is done. Older copies make room. */
  complete(size: number): void {
    this.size = size;
    this.#borrowers--;
    let total = 0;
    for (const copy of copies) total += copy.size;
    for (const copy of copies) {
      const owner = copy.#owner.deref();
      if (owner && (total <= KEPT_BYTES || owner === this.#owner.deref())) continue;
      if (copy.#borrowers > 0) continue;
      total -= copy.size;
      copy.remove();
    }
  }

  /** Keeps it until the function that is given back is called. */
  borrow(): () => void {
    this.#borrowers++;
    copies.delete(this);
    copies.add(this);
    return () => {
      if (--this.#borrowers === 0 && this.#isRetired) this.remove();
    };
  }

  /** Removes it as soon as no query reads it. */
  retire(): void {
    this.#isRetired = true;
    if (this.#borrowers === 0) this.remove();
  }

  remove(): void {
    this.#isRetired = true;
    copies.delete(this);
    removeTemporary(this.path);
  }
}
