import { DISPLAY } from '../bundle.js';
import { escapeHtml } from '../html.js';
import type { MimeBundle } from '../output.js';
import { type Figure, PLOTLY_CONFIG } from './figure.js';
import { upgradeScript } from './live.js';
import { renderPng } from './still/client.js';

export interface Drawing {
  readonly figure: Figure;
  /** The chart in words, for plain text and screen readers. */
  readonly summary: string;
}

/** A chart. End a cell with it, or pass it to `display`. */
export class Chart {
  readonly #draw: () => Promise<Drawing>;

  /** @internal */
  constructor(draw: () => Promise<Drawing>) {
    this.#draw = draw;
  }

  /**
   * @internal The image is for a page that runs no scripts: an untrusted notebook, or one that was exported. Where
   * scripts run and plotly.js can be had, the script replaces it.
   */
  async [DISPLAY](): Promise<MimeBundle> {
    const { figure, summary } = await this.#draw();
    const png = Buffer.from(await renderPng(figure)).toString('base64');
    const image = `<img src="data:image/png;base64,${png}" alt="${escapeHtml(summary)}" width="${figure.layout.width}" style="max-width:100%">`;
    return {
      'text/html': `<div class="typespark-chart tex2jax_ignore mathjax_ignore">${image}<script>${upgradeScript(figure)}</script></div>`,
      'application/vnd.plotly.v1+json': { ...figure, config: PLOTLY_CONFIG },
      'text/plain': summary,
    };
  }
}
