/** History lasts as long as the kernel, so there is one session of it. */
const SESSION = 1;

interface Entry {
  readonly line: number;
  readonly input: string;
  output: string | null;
}

/** Whether a glob, with `*` and `?`, matches all of a text. It backs up only to the last star, so it is never slow. */
function matchesGlob(pattern: string, text: string): boolean {
  let [at, position, star, resumed] = [0, 0, -1, 0];
  while (position < text.length) {
    if (pattern[at] === '*') [star, resumed] = [at++, position];
    else if (pattern[at] === '?' || pattern[at] === text[position]) [at, position] = [at + 1, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star + 1, ++resumed];
  }
  return /^\**$/.test(pattern.slice(at));
}

/** The cells that have run, for `history_request`. */
export class History {
  readonly #entries: Entry[] = [];

  add(line: number, input: string): void {
    this.#entries.push({ line, input, output: null });
  }

  setOutput(line: number, output: string): void {
    const entry = this.#entries.at(-1);
    if (entry?.line === line) entry.output = output;
  }

  find(request: Readonly<Record<string, unknown>>): unknown[] {
    return this.#select(request).map(({ line, input, output }) => [
      SESSION,
      line,
      request.output ? [input, output] : input,
    ]);
  }

  #select({
    hist_access_type: access,
    session,
    start,
    stop,
    n,
    pattern,
    unique,
  }: Readonly<Record<string, unknown>>): Entry[] {
    let entries = this.#entries;
    if (access === 'range') {
      if (session && session !== SESSION) return [];
      return entries.filter(({ line }) => line >= Number(start ?? 0) && (!stop || line < Number(stop)));
    }
    if (access === 'search') {
      entries = entries.filter(({ input }) => matchesGlob(typeof pattern === 'string' ? pattern : '*', input));
      const latest = new Map(entries.map((entry) => [entry.input, entry]));
      if (unique) entries = entries.filter((entry) => latest.get(entry.input) === entry);
    }
    return typeof n === 'number' ? entries.slice(Math.max(0, entries.length - n)) : entries;
  }
}
