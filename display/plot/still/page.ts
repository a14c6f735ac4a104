import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type DOMWindow, JSDOM, VirtualConsole } from 'jsdom';
import type * as OpenType from 'opentype.js';
import type { Figure } from '../figure.js';

interface Plotly {
  newPlot(element: Element, figure: unknown): Promise<unknown>;
  purge(element: Element): void;
  Snapshot: { toSVG(element: Element): string };
}

const require = createRequire(import.meta.url);
const LINE_SPACING = 1.3;

/** The box of a text element, from the font's own measures: jsdom lays nothing out. */
function measure(element: Element, font: OpenType.Font): Record<string, number> {
  const text = element.tagName === 'text' ? (element as SVGElement) : element.querySelector('text');
  const size = text ? parseFloat(text.style.fontSize) || 12 : 0;
  const spans = text ? [...text.querySelectorAll('tspan.line')] : [];
  const lines = (spans.length > 0 ? spans : [text]).map((line) => line?.textContent ?? '');
  const unit = size / font.unitsPerEm;
  const width = Math.max(
    ...lines.map((line) =>
      [...line].reduce((sum, character) => sum + (font.charToGlyph(character).advanceWidth ?? 0) * unit, 0),
    ),
  );
  const height = (font.ascender - font.descender) * unit + (lines.length - 1) * LINE_SPACING * size;
  const anchor = text?.getAttribute('text-anchor');
  const left = Number(text?.getAttribute('x') ?? 0) - (anchor === 'middle' ? width / 2 : anchor === 'end' ? width : 0);
  const top = Number(text?.getAttribute('y') ?? 0) - font.ascender * unit;
  return { x: left, y: top, left, top, width, height, right: left + width, bottom: top + height };
}

/** plotly.js in a page with no browser. */
export class PlotlyPage {
  readonly #window: DOMWindow;

  constructor(fontBytes: Uint8Array) {
    const font = (require('opentype.js') as typeof OpenType).parse(Uint8Array.from(fontBytes).buffer);
    const dom = new JSDOM('', { runScripts: 'outside-only', virtualConsole: new VirtualConsole() });
    const window = (this.#window = dom.window);
    function box(this: Element): Record<string, number> {
      return measure(this.tagName === 'svg' ? window.document.createElement('div') : this, font);
    }
    Object.assign(window.SVGElement.prototype, { getBoundingClientRect: box, getBBox: box });
    Object.assign(window.URL, { createObjectURL: () => '' });
    window.eval(readFileSync(require.resolve('plotly.js-cartesian-dist-min'), 'utf8'));
  }

  async toSvg(figure: Figure): Promise<string> {
    const { document, JSON: pageJson } = this.#window;
    const Plotly = this.#window.Plotly as Plotly;
    const element = document.createElement('div');
    document.body.append(element);
    try {
      // plotly.js takes only plain objects of its own realm.
      await Plotly.newPlot(element, pageJson.parse(JSON.stringify({ ...figure, config: { staticPlot: true } })));
      return Plotly.Snapshot.toSVG(element);
    } finally {
      Plotly.purge(element);
      element.remove();
    }
  }
}
