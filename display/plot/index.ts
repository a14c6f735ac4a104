export type { Chart } from './chart.js';
export { type BarOptions, bar } from './charts/bar.js';
export { type BoxOptions, box } from './charts/box.js';
export { type HeatmapOptions, heatmap } from './charts/heatmap.js';
export { type HistogramOptions, histogram } from './charts/histogram.js';
export { type AreaOptions, type LineOptions, area, line } from './charts/line.js';
export { type PieOptions, pie } from './charts/pie.js';
export { type PlotlyFigure, figure } from './charts/plotly-figure.js';
export { type ScatterOptions, scatter } from './charts/scatter.js';
