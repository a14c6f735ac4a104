export type { Chart } from './chart.js';
export { type PieOptions, pie } from './pie.js';
