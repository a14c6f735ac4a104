import type { Figure } from '../plot/figure.js';
import { drawFigure, loadPlotly } from './plotly.js';

/** Replaces a chart's image with an interactive chart. The image stays if plotly.js cannot be had. */
export async function start(root: HTMLElement, figure: Figure, plotlyPath: string): Promise<void> {
  const plotly = await loadPlotly(plotlyPath);
  const image = root.querySelector('img');
  if (!plotly || !image) return;
  // Lets the image be painted first: a large chart keeps the page busy for a while.
  await new Promise((resolve) => setTimeout(resolve, 50));
  const chart = await drawFigure(plotly, root, figure);
  chart.setAttribute('role', 'figure');
  chart.setAttribute('aria-label', image.alt);
  image.parentElement!.remove();
}
