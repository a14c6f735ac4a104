import { ASCENT, DESCENT, advanceOf } from './fonts.js';

const LINE_SPACING = 1.3;

type Point = readonly [number, number];

function textCorners(text: SVGElement): Point[] {
  const size = parseFloat(text.style.fontSize) || 12;
  const spans = [...text.querySelectorAll('tspan.line')];
  const lines = (spans.length > 0 ? spans : [text]).map((line) => line.textContent ?? '');
  const width = size * Math.max(...lines.map(advanceOf));
  const height = size * (ASCENT + DESCENT + (lines.length - 1) * LINE_SPACING);
  const anchor = text.getAttribute('text-anchor');
  const left = Number(text.getAttribute('x') ?? 0) - (anchor === 'middle' ? width / 2 : anchor === 'end' ? width : 0);
  const top = Number(text.getAttribute('y') ?? 0) - ASCENT * size;
  return [left, left + width].flatMap((x) => [top, top + height].map((y): Point => [x, y]));
}

/** Applies the `translate` and `rotate` steps of an element's transform, which are all that plotly.js gives to text. */
function transformed(points: Point[], element: Element): Point[] {
  const steps = [...(element.getAttribute('transform') ?? '').matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight((moved, [, step, list]) => {
    const [first, second = 0, third = 0] = list
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    const [sin, cos] = [Math.sin((first * Math.PI) / 180), Math.cos((first * Math.PI) / 180)];
    return moved.map(([x, y]): Point =>
      step === 'translate'
        ? [x + first, y + second]
        : [second + (x - second) * cos - (y - third) * sin, third + (x - second) * sin + (y - third) * cos],
    );
  }, points);
}

function corners(element: Element): Point[] {
  if (element.tagName === 'text') return element.textContent ? textCorners(element as SVGElement) : [];
  return [...element.children].flatMap((child) => transformed(corners(child), child));
}

/** The box around the text of an element, from the font's own measures: jsdom lays nothing out. */
export function measure(this: Element): Record<string, number> {
  const points = this.tagName === 'svg' ? [] : corners(this);
  const [[left, right], [top, bottom]] = [0, 1].map((side) => {
    const values = points.length > 0 ? points.map((point) => point[side]) : [0];
    return [Math.min(...values), Math.max(...values)];
  });
  return { x: left, y: top, left, top, right, bottom, width: right - left, height: bottom - top };
}
