/** A figure as plotly.js takes it. */
export interface Figure {
  readonly data: readonly Record<string, unknown>[];
  readonly layout: Readonly<Record<string, unknown>> & { readonly width: number; readonly height: number };
}

/** What every chart takes. */
export interface ChartOptions {
  title?: string;
  /** In pixels. A live chart shrinks to fit a narrow page. */
  width?: number;
  /** In pixels. */
  height?: number;
}

export const FONT_FAMILY = 'Open Sans';

/** plotly.js 4 offers to upload a chart, unless it is told not to. */
export const PLOTLY_CONFIG = { showSendToCloud: false, displaylogo: false };

/** plotly.js reads some tags and entities in text. */
export function plotlyText(text: string): string {
  return text
    .replace(/&(?=#?\w+;)/g, '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

export function baseLayout({ title, width = 680, height = 420 }: ChartOptions): Figure['layout'] & { margin: object } {
  for (const [name, size] of Object.entries({ width, height })) {
    if (!(size >= 50 && size <= 10_000))
      throw new RangeError(`A chart's ${name} must be from 50 to 10,000 pixels, not ${size}.`);
  }
  return {
    width,
    height,
    font: { family: `"${FONT_FAMILY}", system-ui, sans-serif`, size: 13, color: '#333333' },
    margin: { t: title === undefined ? 40 : 80, r: 30, b: 40, l: 30 },
    ...(title !== undefined && { title: { text: plotlyText(title), x: 0.5 } }),
  };
}
