import { randomUUID } from 'node:crypto';
import { type DOMWindow, JSDOM, VirtualConsole } from 'jsdom';
import { plotlySource } from '../../offline-page.js';
import type { Figure } from '../figure.js';
import { CANVAS_METHODS } from './canvas.js';
import { type PixelAxis, circles, isCloud, outline } from './markers.js';
import { measure } from './measure.js';
import { PATH_METHODS } from './path.js';

interface Plotly {
  newPlot(element: Element, figure: unknown): Promise<{ _fullLayout: Record<'xaxis' | 'yaxis', PixelAxis> }>;
  purge(element: Element): void;
  Snapshot: { toSVG(element: Element): string };
}

/** XML has no way to write these, and one of them in a label would spoil the whole image. */
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** plotly.js in a page with no browser. */
export class PlotlyPage {
  readonly #window: DOMWindow;

  constructor() {
    const dom = new JSDOM('', { runScripts: 'outside-only', virtualConsole: new VirtualConsole() });
    const window = (this.#window = dom.window);
    Object.assign(window.SVGElement.prototype, { getBoundingClientRect: measure, getBBox: measure, ...PATH_METHODS });
    Object.assign(window.HTMLCanvasElement.prototype, CANVAS_METHODS);
    Object.assign(window.URL, { createObjectURL: () => '' });
    window.eval(plotlySource());
  }

  async toSvg({ data, layout }: Figure): Promise<string> {
    const { document, JSON: pageJson } = this.#window;
    const Plotly = this.#window.Plotly as Plotly;
    const element = document.createElement('div');
    document.body.append(element);
    const uids = data.map(() => randomUUID().replaceAll('-', ''));
    const traces = data.map((trace, index) =>
      isCloud(trace) ? { ...outline(trace, layout), uid: uids[index] } : trace,
    );
    try {
      const text = JSON.stringify({ data: traces, layout, config: { staticPlot: true } }, (_, value: unknown) =>
        typeof value === 'string' ? value.replace(NOT_XML, ' ') : value,
      );
      // plotly.js takes only plain objects of its own realm.
      const { xaxis, yaxis } = (await Plotly.newPlot(element, pageJson.parse(text)))._fullLayout;
      for (const uid of uids) element.querySelector(`.trace${uid} .points`)?.replaceChildren(`[${uid}]`);
      return data.reduce(
        (svg, trace, index) =>
          isCloud(trace) ? svg.replace(`[${uids[index]}]`, () => circles(trace, xaxis, yaxis)) : svg,
        Plotly.Snapshot.toSVG(element),
      );
    } finally {
      Plotly.purge(element);
      element.remove();
    }
  }
}
