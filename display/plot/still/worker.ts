import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { FONT_FAMILY } from '../figure.js';
import type { Reply, Request } from './client.js';
import { PlotlyPage } from './page.js';

/** Sharp on dense screens, and still small enough to keep in a notebook. */
const PIXEL_RATIO = 1.5;

const require = createRequire(import.meta.url);
const font = readFileSync(require.resolve('@expo-google-fonts/open-sans/400Regular/OpenSans_400Regular.ttf'));
const rasterizerReady = initWasm(readFileSync(require.resolve('@resvg/resvg-wasm/index_bg.wasm')));
const page = new PlotlyPage(font);

async function draw({ id, figure }: Request): Promise<Reply> {
  try {
    const svg = await page.toSvg(figure);
    await rasterizerReady;
    const rasterizer = new Resvg(svg, {
      fitTo: { mode: 'zoom', value: PIXEL_RATIO },
      font: { fontBuffers: [font], defaultFontFamily: FONT_FAMILY },
    });
    const image = rasterizer.render();
    const png = image.asPng();
    image.free();
    rasterizer.free();
    return { id, png };
  } catch (error) {
    return { id, error: (error as Error).message };
  }
}

parentPort!.on('message', (request: Request) => void draw(request).then((reply) => parentPort!.postMessage(reply)));
