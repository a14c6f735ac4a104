import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { inspect } from 'node:util';
import { DISPLAY } from '../bundle.js';
import { NO_MATH, escapeHtml } from '../html.js';
import { type MimeBundle, output } from '../output.js';
import { offlinePage } from '../offline-page.js';
import { pageScript } from '../page-script.js';
import { type Figure, PLOTLY_CONFIG } from './figure.js';
import { type Layer, NO_DATA } from './layer.js';
import { composeFigure } from './layout.js';
import type { ChartOptions } from './options.js';
import { renderStill, startRenderer } from './still/client.js';

/** Draws a layer. Earlier layers have taken so many colours of the palette. */
type Draw = (takenColors: number) => Promise<Layer>;

interface Drawing {
  readonly figure: Figure;
  /** The chart in words, for plain text and screen readers. */
  readonly summary: string;
}

const missingFontNote = (characters: string): string =>
  `No font was found for ${[...characters].slice(0, 8).join(' ')} when this image was drawn.`;

/**
 * The image is for a page that runs no scripts: an untrusted notebook, or one that was exported. Where scripts run
 * and plotly.js can be had, the script replaces it.
 */
async function chartHtml({ figure, summary }: Drawing): Promise<string> {
  const { bytes, missing } = await renderStill(figure, 'png');
  const image = `<img src="data:image/png;base64,${Buffer.from(bytes).toString('base64')}" alt="${escapeHtml(summary)}" width="${figure.layout.width}" style="max-width:100%">`;
  const note = missing ? `<p>${escapeHtml(`${missingFontNote(missing)} ${summary}`)}</p>` : '';
  return `<div class="typespark-chart ${NO_MATH}"><div>${image}${note}</div>${pageScript('chart', figure)}</div>`;
}

/** A chart. End a cell with it, or pass it to `display`. It reads its data when it is shown or saved. */
export class Chart {
  readonly #options: ChartOptions;
  readonly #layers: readonly Draw[];

  /** @internal */
  constructor(options: ChartOptions, ...layers: Draw[]) {
    this.#options = options;
    this.#layers = layers;
  }

  /** A new chart, with others drawn over this one on the same axes. The first title and size given hold. */
  add(...charts: Chart[]): Chart {
    if (!charts.every((chart) => chart instanceof Chart))
      throw new TypeError('add takes charts, such as plot.line({ x, y }).');
    const all = [this, ...charts];
    const first = <Name extends keyof ChartOptions>(name: Name): ChartOptions[Name] =>
      all.map((chart) => chart.#options[name]).find((value) => value !== undefined);
    return new Chart(
      { title: first('title'), width: first('width'), height: first('height') },
      ...all.flatMap((chart) => chart.#layers),
    );
  }

  /** Writes the chart to a `.png`, `.svg` or `.html` file. The HTML is interactive, and works offline. */
  async save(path: string): Promise<void> {
    const format = extname(path).slice(1).toLowerCase();
    if (format !== 'png' && format !== 'svg' && format !== 'html')
      throw new RangeError(`A chart is saved as .png, .svg or .html, and ${JSON.stringify(path)} is none of them.`);
    const drawing = await this.#draw();
    await mkdir(dirname(path), { recursive: true });
    if (format === 'html')
      return writeFile(path, offlinePage(this.#options.title ?? 'Chart', await chartHtml(drawing)));
    const { bytes, missing } = await renderStill(drawing.figure, format);
    if (missing) output().notice(`${missingFontNote(missing)} Install one, or save as .svg or .html.`);
    await writeFile(path, bytes);
  }

  async #draw(): Promise<Drawing> {
    // It loads while the data is read.
    startRenderer();
    const layers: Layer[] = [];
    for (const draw of this.#layers) layers.push(await draw(layers.flatMap(({ traces }) => traces).length));
    // A figure of no traces only lends its layout.
    const told = layers.filter(({ axes, traces }, index) => index === 0 || axes || traces.length > 0);
    if (told.length > 1 && told.some(({ traces }) => traces.some(({ type }) => type === 'pie')))
      throw new TypeError('A pie has no axes, so it cannot be layered with another chart.');
    const { title } = this.#options;
    const sentences = told.flatMap(({ name, summary = NO_DATA, notes = [] }, index) => [
      `${name}${title && index === 0 ? ` "${title}"` : ''}: ${summary}`,
      ...notes,
    ]);
    return { figure: composeFigure(layers, this.#options), summary: sentences.join('. ') };
  }

  /** @internal */
  async [DISPLAY](): Promise<MimeBundle> {
    const drawing = await this.#draw();
    return {
      'text/html': await chartHtml(drawing),
      'application/vnd.plotly.v1+json': { ...drawing.figure, config: PLOTLY_CONFIG },
      'text/plain': drawing.summary,
    };
  }

  /** @internal */
  [inspect.custom](): string {
    return 'Chart. End a cell with it, pass it to display(), or save() it.';
  }
}
