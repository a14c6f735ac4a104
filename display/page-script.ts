import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { scriptValue } from './html.js';

/** The file in the kernelspec's folder, which Jupyter serves with no extension and no internet. */
export const PLOTLY_FILE = 'plotly.min.js';

const sources = new Map<string, string>();

/** A `<script>` that brings the element around it to life, with the bundle that the build makes of `page/NAME.ts`. */
export function pageScript(name: 'chart' | 'explorer', content: unknown): string {
  if (!sources.has(name))
    sources.set(
      name,
      readFileSync(createRequire(import.meta.url).resolve(`#built/display/page/${name}.bundle.js`), 'utf8').trim(),
    );
  const plotlyPath = `kernelspecs/${encodeURIComponent(process.env.TYPESPARK_KERNEL_NAME ?? 'typespark')}/${PLOTLY_FILE}`;
  return `<script>(()=>{${sources.get(name)}page.start(document.currentScript.parentNode,${scriptValue(content)},${scriptValue(plotlyPath)})})()</script>`;
}
