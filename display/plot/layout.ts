import { textWidth } from '../table/text-width.js';
import { shortenedTo } from '../wording.js';
import { AXIS_STYLE, FONT, type Figure, plainText, plotlyText } from './figure.js';
import { type Axis, type Layer, NO_DATA } from './layer.js';
import type { ChartOptions } from './options.js';

const AXIS_TYPES = { number: 'linear', time: 'date', category: 'category' };
const TICK_CHARACTERS = 32;
const CHARACTER_PIXELS = 7.2;
const LINE_PIXELS = 17;
const CAPTION = { showarrow: false, xref: 'paper', yref: 'paper', x: 0.5, opacity: 0.8 };
const BLANK_AXIS = { showticklabels: false, showgrid: false, zeroline: false, ticks: '' };
const DEFAULT_SIZE = { width: 680, height: 420 };

/** Roughly: the font is not at hand on this thread. */
const pixelsOf = (text: string): number => textWidth(text) * CHARACTER_PIXELS;

export const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, pixelsOf(text)), 0);

/** Breaks plain text at spaces, into lines of plotly.js text. */
function wrapped(text: string, pixels: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    if (lines.length > 0 && pixelsOf(`${lines.at(-1)} ${word}`) <= pixels) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines.map(plotlyText);
}

function sharedAxis(layers: readonly Layer[], side: 0 | 1): Axis {
  const axes = layers.flatMap(({ axes }) => (axes ? [axes[side]] : []));
  const kinds = new Set(layers.flatMap(({ axes, summary }) => (axes && summary ? [axes[side].kind] : [])));
  if (kinds.size > 1) {
    const held = [...kinds].map((kind) => (kind === 'category' ? 'categories' : `${kind}s`)).join(' and ');
    throw new TypeError(`These layers cannot share ${side === 0 ? 'an x' : 'a y'} axis: they have ${held} on it.`);
  }
  return {
    kind: [...kinds][0] ?? axes[0].kind,
    title: axes.find(({ label }) => label !== undefined)?.label ?? axes.find(({ title }) => title)?.title,
    log: axes.some(({ log }) => log),
    categories: [...new Set(axes.flatMap(({ categories = [] }) => categories))],
    // What suits one layer, such as a tick under each bar, may not suit the next.
    style: axes.length === 1 ? axes[0].style : { autorange: axes[0].style?.autorange },
  };
}

/** Labels for as many categories as fit along `room` pixels, cut short, and slanted where they would touch. */
function categoryTicks(categories: readonly string[], room: number, isHorizontal: boolean): object {
  const stride = Math.ceil((categories.length * (isHorizontal ? 21 : 15)) / room);
  const tickvals = categories.filter((_, index) => index % stride === 0);
  const texts = tickvals.map((category) => shortenedTo(plainText(category), TICK_CHARACTERS));
  const isCrowded = isHorizontal && (widest(texts) + 4) * texts.length > room;
  return {
    categoryorder: 'array',
    categoryarray: categories,
    tickvals,
    ticktext: texts.map(plotlyText),
    tickangle: isCrowded ? -40 : 0,
    showgrid: false,
  };
}

function axisLayout({ kind, title, log, categories = [], style }: Axis, room: number, isHorizontal: boolean): object {
  return {
    ...AXIS_STYLE,
    type: log ? 'log' : AXIS_TYPES[kind],
    ticks: 'outside',
    ticklen: 4,
    showline: true,
    ...(title && { title: { text: plotlyText(shortenedTo(title, 80)), standoff: 12 } }),
    ...(log && { minorloglabels: 'complete', nticks: 5 }),
    ...(categories.length > 0 && categoryTicks(categories, room, isHorizontal)),
    ...style,
  };
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Attributes of `top` win, at any depth. */
function merged(base: Record<string, unknown>, top: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(top).map(([name, value]) => [
    name,
    isPlain(value) && isPlain(base[name]) ? merged(base[name], value) : value,
  ]);
  return { ...base, ...Object.fromEntries(entries) };
}

/** A list of categories down the side needs a line for each. */
function defaultHeight(vertical: Axis | undefined): number {
  return Math.max(DEFAULT_SIZE.height, Math.min(900, 130 + 20 * (vertical?.categories?.length ?? 0)));
}

/** Puts layers on shared axes, under their title and notes. */
export function composeFigure(layers: readonly Layer[], options: ChartOptions): Figure {
  const [x, y] = layers.some(({ axes }) => axes) ? [sharedAxis(layers, 0), sharedAxis(layers, 1)] : [];
  const { width = DEFAULT_SIZE.width, height = defaultHeight(y), title } = options;
  const titleLines = title ? wrapped(title, (width - 40) / 1.25) : [];
  const notes = layers.flatMap(({ notes = [] }) => notes).flatMap((note) => wrapped(note, width - 100));
  const legendTitle = layers.find((layer) => layer.legendTitle)?.legendTitle;
  const top = 24 + (title ? 10 + 22 * titleLines.length : 0) + LINE_PIXELS * notes.length;
  const hasAxes = x !== undefined && y !== undefined;
  const isEmpty = layers.every(({ summary }) => summary === undefined);
  const blank = isEmpty ? BLANK_AXIS : {};
  const base = {
    width,
    height,
    font: FONT,
    margin: { t: top + (hasAxes ? 0 : 16), r: 30, b: 50, l: 60 },
    legend: {
      itemsizing: 'constant',
      traceorder: 'normal',
      ...(legendTitle && { title: { text: plotlyText(legendTitle) } }),
    },
    hoverlabel: { namelength: -1 },
    ...(title && {
      title: {
        text: titleLines.join('<br>'),
        font: { size: 17 },
        x: 0.5,
        y: 1,
        yanchor: 'top',
        pad: { t: titleLines.length > 1 ? 30 : 16 },
      },
    }),
    annotations: [
      ...(notes.length > 0
        ? [{ ...CAPTION, text: notes.join('<br>'), font: { size: 11 }, y: 1, yanchor: 'bottom', yshift: 4 }]
        : []),
      ...(isEmpty ? [{ ...CAPTION, text: NO_DATA, y: 0.5 }] : []),
    ],
    ...(hasAxes && {
      showlegend: layers.some(({ traces }) => traces.some(({ showlegend }) => showlegend !== false)),
      xaxis: { ...axisLayout(x, Math.max(40, width - 150), true), ...blank },
      yaxis: { ...axisLayout(y, Math.max(40, height - top - 60), false), ...blank },
    }),
  };
  const layout = layers.reduce<Record<string, unknown>>((sum, layer) => merged(sum, layer.layout ?? {}), base);
  return { data: layers.flatMap(({ traces }) => traces), layout: layout as Figure['layout'] };
}
