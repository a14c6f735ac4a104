export type Trace = Record<string, unknown>;

/** A figure as plotly.js takes it. */
export interface Figure {
  readonly data: readonly Trace[];
  readonly layout: Readonly<Record<string, unknown>> & { readonly width: number; readonly height: number };
}

export const FONT_FAMILY = 'Open Sans';
export const FONT = { family: `"${FONT_FAMILY}", system-ui, sans-serif`, size: 13, color: '#333333' };

/** Greys that show on a light page and on a dark one. */
export const AXIS_STYLE = {
  gridcolor: 'rgba(128,128,128,0.2)',
  linecolor: 'rgba(128,128,128,0.6)',
  tickcolor: 'rgba(128,128,128,0.6)',
  zerolinecolor: 'rgba(128,128,128,0.6)',
  exponentformat: 'B',
  separatethousands: false,
  automargin: true,
};

/** plotly.js 4 offers to upload a chart, unless it is told not to. It also reads text between dollar signs as TeX. */
export const PLOTLY_CONFIG = { showSendToCloud: false, displaylogo: false, typesetMath: false };

/** plotly.js reads some tags and entities in text, and fills in `%{…}`. */
export function plotlyText(text: string): string {
  // It keeps categories in plain objects, and would lose one called "constructor".
  if (text in Object.prototype) return `&#${text.charCodeAt(0)};${text.slice(1)}`;
  return text
    .replace(/&(?=#?\w+;)/g, '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('%{', '%&#123;');
}

/** Undoes `plotlyText`. */
export function plainText(text: string): string {
  return text
    .replace(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)))
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&amp;', '&');
}

/** The name of a category. The text NULL is quoted, or it would share the place of the missing values. */
export function categoryName(text: string | null): string {
  return text === 'NULL' ? '"NULL"' : (text ?? 'NULL');
}
