import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { FONT_FAMILY } from '../figure.js';
import type { Reply, Request } from './client.js';
import { fontsFor } from './fonts.js';
import { PlotlyPage } from './page.js';

/** Sharp on dense screens, and still small enough to keep in a notebook. */
const PIXEL_RATIO = 1.5;
const MOST_PIXELS = 10_000;

const require = createRequire(import.meta.url);
const rasterizerReady = initWasm(readFileSync(require.resolve('@resvg/resvg-wasm/index_bg.wasm')));
const page = new PlotlyPage();

async function draw({ id, figure, format }: Request): Promise<Reply> {
  try {
    const svg = await page.toSvg(figure);
    if (format === 'svg') return { id, bytes: Buffer.from(svg), missing: '' };
    const { fontBuffers, missing } = fontsFor(svg);
    await rasterizerReady;
    const rasterizer = new Resvg(svg, {
      fitTo: {
        mode: 'zoom',
        value: Math.min(PIXEL_RATIO, MOST_PIXELS / Math.max(figure.layout.width, figure.layout.height)),
      },
      font: { fontBuffers, defaultFontFamily: FONT_FAMILY },
    });
    const image = rasterizer.render();
    const bytes = image.asPng();
    image.free();
    rasterizer.free();
    return { id, bytes, missing };
  } catch (error) {
    return { id, error: (error as Error).message };
  }
}

parentPort!.on('message', (request: Request) => void draw(request).then((reply) => parentPort!.postMessage(reply)));
