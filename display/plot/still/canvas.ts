interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

/** As much of a canvas's context as plotly.js paints a heatmap with. It keeps what is painted as SVG. */
class Painting {
  fillStyle = '';
  readonly shapes: string[] = [];

  fillRect(x: number, y: number, width: number, height: number): void {
    const [left, top] = [Math.min(x, x + width), Math.min(y, y + height)];
    this.shapes.push(
      `<rect x="${left}" y="${top}" width="${Math.abs(width)}" height="${Math.abs(height)}" fill="${this.fillStyle}"/>`,
    );
  }

  createImageData(width: number, height: number): Pixels {
    return { width, height, data: new Uint8ClampedArray(4 * width * height) };
  }

  putImageData({ width, height, data }: Pixels): void {
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [red, green, blue, alpha] = data.subarray(4 * pixel, 4 * pixel + 4);
      this.fillStyle = `rgba(${red},${green},${blue},${alpha / 255})`;
      this.fillRect(pixel % width, Math.floor(pixel / width), 1, 1);
    }
  }
}

const paintings = new WeakMap<object, Painting>();

/** Methods for jsdom's canvas, which has none that work. */
export const CANVAS_METHODS = {
  getContext(this: object): Painting {
    return paintings.get(this) ?? paintings.set(this, new Painting()).get(this)!;
  },
  toDataURL(this: HTMLCanvasElement): string {
    const shapes = paintings.get(this)?.shapes.join('') ?? '';
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${this.width}" height="${this.height}" viewBox="0 0 ${this.width} ${this.height}" preserveAspectRatio="none" shape-rendering="crispEdges">${shapes}</svg>`;
    return `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  },
};
