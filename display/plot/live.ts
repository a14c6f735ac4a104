import { scriptValue } from '../html.js';
import { type Figure, PLOTLY_CONFIG } from './figure.js';

/** The file in the kernelspec's folder, which Jupyter serves with no extension and no internet. */
export const PLOTLY_FILE = 'plotly.min.js';

/** Runs in the page. `root` holds the still image, which stays if plotly.js cannot be had. */
const UPGRADE = `(root, figure, config, path) => {
  const page = document.getElementById('jupyter-config-data');
  if (!page) return;
  window.typesparkPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement('script');
    script.src = JSON.parse(page.textContent).baseUrl + path;
    script.onload = () => resolve(window.Plotly);
    script.onerror = reject;
    document.head.append(script);
  });
  window.typesparkPlotly.then(async (Plotly) => {
    const chart = document.createElement('div');
    const width = () => Math.min(figure.layout.width, root.clientWidth || Infinity);
    const font = { ...figure.layout.font, color: getComputedStyle(root).color || figure.layout.font.color };
    const clear = 'rgba(0,0,0,0)';
    root.querySelector('img').replaceWith(chart);
    await Plotly.newPlot(chart, figure.data, { ...figure.layout, width: width(), font, paper_bgcolor: clear, plot_bgcolor: clear }, config);
    new ResizeObserver(() => width() !== chart.layout.width && Plotly.relayout(chart, { width: width() })).observe(root);
  }, () => delete window.typesparkPlotly);
}`;

/** The script that turns a chart's image into an interactive chart. */
export function upgradeScript(figure: Figure): string {
  const path = `kernelspecs/${encodeURIComponent(process.env.TYPESPARK_KERNEL_NAME ?? 'typespark')}/${PLOTLY_FILE}`;
  return `(${UPGRADE})(document.currentScript.parentNode, ${[figure, PLOTLY_CONFIG, path].map(scriptValue).join(', ')})`;
}
