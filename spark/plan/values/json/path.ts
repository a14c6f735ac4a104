import { type Json, printJson } from './syntax.js';

/** A field's name, an element's index, or null for `[*]`. */
export type JsonStep = string | number | null;

/** `raw` leaves a string unquoted, and `flat` writes an array's elements in its place. */
type Style = 'raw' | 'quoted' | 'flat';

/** Reads a path such as `$.a[0]['b c'][*]`, or gives null. */
export function parseJsonPath(path: string): JsonStep[] | null {
  if (!path.startsWith('$')) return null;
  const step = /\[(\d+|\*)\]|\.(?!\*)\s*([^.[]+)|\['(?!\*')\s*([^']+)'\]/y;
  const steps: JsonStep[] = [];
  step.lastIndex = 1;
  while (path.slice(step.lastIndex).trim() !== '') {
    const found = step.exec(path);
    if (!found) return null;
    steps.push(found[1] === '*' ? null : (found[2] ?? found[3] ?? Number(found[1])));
  }
  return steps;
}

/** Adds the JSON of each match to `out`, and tells whether there was one. The odd cases are Hive's, which Spark keeps. */
function follow(json: Json, steps: readonly JsonStep[], style: Style, out: string[]): boolean {
  const container = typeof json === 'object' ? json : null;
  const items = container?.kind === 'array' ? container.items : undefined;
  const countAmong = (rest: readonly JsonStep[], inner: Style, into: string[]): number =>
    items!.filter((item) => follow(item, rest, inner, into)).length;
  if (steps.length === 0) {
    if (items && style === 'flat') return countAmong([], style, out) > 0;
    return out.push(typeof json === 'string' && style === 'raw' ? json : printJson(json)) > 0;
  }
  const [step, ...rest] = steps;
  if (typeof step === 'string') {
    const entries = container?.kind === 'object' ? container.entries : [];
    return entries.some(([name, value]) => name === step && value !== null && follow(value, rest, style, out));
  }
  if (!items) return false;
  if (step !== null) return step < items.length && follow(items[step], rest, rest[0] === null ? 'quoted' : style, out);
  const matches: string[] = [];
  const isDouble = rest[0] === null;
  const count = countAmong(rest.slice(+isDouble), isDouble || style === 'flat' ? 'flat' : 'quoted', matches);
  if (isDouble || style === 'quoted' || count > 1) out.push(`[${matches.join()}]`);
  else if (count === 1) out.push(matches.join());
  return count > 0;
}

/** The text that get_json_object gives for a path, or null. */
export function extractJson(json: Json, steps: readonly JsonStep[]): string | null {
  const out: string[] = [];
  return follow(json, steps, 'raw', out) ? out.join(' ') : null;
}
