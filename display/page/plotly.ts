import { FONT, type Figure, PLOTLY_CONFIG } from '../plot/figure.js';

export interface Plotly {
  newPlot(element: Element, data: unknown, layout: unknown, config: unknown): Promise<unknown>;
  relayout(element: Element, changes: unknown): Promise<unknown>;
  purge(element: Element): void;
}

const CLEAR = 'rgba(0,0,0,0)';

const globals = window as { typesparkPlotly?: Promise<Plotly | undefined>; Plotly?: Plotly };
const jupyterSettings = (): string | null | undefined => document.getElementById('jupyter-config-data')?.textContent;

export const canLoadPlotly = (): boolean => Boolean(globals.typesparkPlotly ?? jupyterSettings());

/** plotly.js, loaded once for the page: a report holds it, and Jupyter serves it at `path`. Elsewhere there is none. */
export async function loadPlotly(path: string): Promise<Plotly | undefined> {
  const settings = jupyterSettings();
  if (settings)
    globals.typesparkPlotly ??= new Promise((resolve) => {
      const script = document.createElement('script');
      script.src = (JSON.parse(settings) as { baseUrl: string }).baseUrl + path;
      script.onload = () => resolve(globals.Plotly);
      script.onerror = () => resolve((globals.typesparkPlotly = undefined));
      document.head.append(script);
    });
  return globals.typesparkPlotly;
}

/** Draws a figure in the page's own text colour, and follows the page's width and theme. */
export async function drawFigure(plotly: Plotly, holder: HTMLElement, { data, layout }: Figure): Promise<HTMLElement> {
  const chart = holder.appendChild(document.createElement('div'));
  // A figure that brings its own background keeps its own text colour too.
  const followsTheme = layout.paper_bgcolor === undefined;
  const look = (): { width: number; color: string } => ({
    width: Math.min(layout.width, holder.clientWidth || Infinity),
    color: (followsTheme && getComputedStyle(holder).color) || (layout.font as typeof FONT).color,
  });
  let shown = look();
  const modebar = { bgcolor: CLEAR, color: 'rgba(128,128,128,0.7)', activecolor: '#4c78a8' };
  const font = { ...(layout.font as object), color: shown.color };
  const themed = { paper_bgcolor: CLEAR, plot_bgcolor: CLEAR, modebar, ...layout, width: shown.width, font };
  await plotly.newPlot(chart, data, themed, PLOTLY_CONFIG);
  const follow = (): void => {
    const next = look();
    if (!chart.isConnected || (next.width === shown.width && next.color === shown.color)) return;
    shown = next;
    void plotly.relayout(chart, { width: next.width, 'font.color': next.color });
  };
  new ResizeObserver(follow).observe(holder);
  // No event tells of a new theme, but a transition of the inherited colour does, and it dies with the chart.
  chart.style.transition = 'color 1ms';
  chart.addEventListener('transitionend', follow);
  follow();
  return chart;
}
