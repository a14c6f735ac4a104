// plotly.js makes an element of each marker, which in jsdom takes seconds for a large scatter. So it is given only the
// outermost points, which fix the axes, and the rest are written straight into its SVG.
import { escapeHtml } from '../../html.js';
import type { Trace } from '../figure.js';

const MOST_DRAWN_BY_PLOTLY = 300;
const PLAIN_TRACE = ['type', 'mode', 'x', 'y', 'text', 'name', 'showlegend', 'marker'];
const PLAIN_MARKER = ['size', 'opacity', 'color', 'colorscale', 'cmin', 'cmax', 'colorbar'];

interface Marker {
  readonly size: number;
  readonly opacity?: number;
  readonly color: string | (number | null)[];
  readonly colorscale?: [number, string][];
  readonly cmin?: number;
  readonly cmax?: number;
}

interface Cloud extends Trace {
  readonly x: (number | string)[];
  readonly y: (number | string)[];
  readonly marker: Marker;
}

/** A plotly.js axis, which turns a value into pixels. */
export interface PixelAxis {
  d2p(value: unknown): number;
}

function hasKnownColors({ color, colorscale, cmin, cmax }: Marker): boolean {
  if (typeof color === 'string') return true;
  return (
    Array.isArray(color) &&
    Number(cmin) < Number(cmax) &&
    Array.isArray(colorscale) &&
    colorscale.every(([, stop]) => /^#[\da-f]{6}$/i.test(stop))
  );
}

/** Whether a trace is many plain circles. */
export function isCloud(trace: Trace): trace is Cloud {
  const { type, mode, x, y, marker } = trace as Cloud;
  return (
    type === 'scatter' &&
    mode === 'markers' &&
    [x, y].every(
      (values) => Array.isArray(values) && values.length > MOST_DRAWN_BY_PLOTLY && !values.includes(null!),
    ) &&
    typeof marker?.size === 'number' &&
    Object.keys(trace).every((name) => PLAIN_TRACE.includes(name)) &&
    Object.keys(marker).every((name) => PLAIN_MARKER.includes(name)) &&
    hasKnownColors(marker)
  );
}

/** The points that hold the least and greatest value on an axis, or the first of each category. */
function outermost(values: readonly (number | string)[], isCategory: boolean): number[] {
  if (isCategory) return [...new Map(values.map((value, index) => [value, index] as const).reverse()).values()];
  let [least, greatest] = [0, 0];
  values.forEach((value, index) => {
    if (value < values[least]) least = index;
    if (value > values[greatest]) greatest = index;
  });
  return [least, greatest];
}

export function outline({ x, y, marker, ...trace }: Cloud, layout: Record<string, unknown>): Trace {
  const isCategory = (axis: string, values: unknown[]): boolean =>
    typeof values[0] === 'string' && (layout[axis] as { type?: string } | undefined)?.type !== 'date';
  const kept = [...new Set([...outermost(x, isCategory('xaxis', x)), ...outermost(y, isCategory('yaxis', y))])].sort(
    (one, other) => one - other,
  );
  const pick = (values: readonly unknown[]): unknown[] => kept.map((index) => values[index]);
  const color = typeof marker.color === 'string' ? marker.color : pick(marker.color);
  return { ...trace, x: pick(x), y: pick(y), text: undefined, marker: { ...marker, color } };
}

function shade(value: number | null, { colorscale: stops, cmin, cmax }: Required<Marker>): string {
  if (value === null) return '#444';
  const share = Math.min(1, Math.max(0, (value - cmin) / (cmax - cmin)));
  const above = Math.max(
    1,
    stops.findIndex(([place]) => place >= share),
  );
  const [[start, from], [end, to]] = [stops[above - 1], stops[above]];
  const channels = [1, 3, 5].map((at) => {
    const [low, high] = [from, to].map((color) => parseInt(color.slice(at, at + 2), 16));
    return Math.round(low + ((high - low) * (share - start)) / (end - start));
  });
  return `rgb(${channels.join()})`;
}

export function circles({ x, y, marker }: Cloud, across: PixelAxis, up: PixelAxis): string {
  const { color, size, opacity = 1 } = marker;
  const shapes = x.map((value, index) => {
    const fill = typeof color === 'string' ? '' : ` fill="${shade(color[index], marker as Required<Marker>)}"`;
    const [left, top] = [across.d2p(value), up.d2p(y[index])];
    return Number.isFinite(left + top) ? `<circle cx="${left}" cy="${top}" r="${size / 2}"${fill}/>` : '';
  });
  return `<g fill="${typeof color === 'string' ? escapeHtml(color) : 'none'}" fill-opacity="${Number(opacity)}">${shapes.join('')}</g>`;
}
