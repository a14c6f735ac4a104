import { randomUUID } from 'node:crypto';
import { NO_MATH, escapeHtml } from './html.js';
import { type MimeBundle, output } from './output.js';

/** Front ends slow down when an output changes more often than this. */
const REDRAW_MILLISECONDS = 200;
/** The library's own work shows a bar once it has taken this long. */
const QUIET_MILLISECONDS = 1000;

/** A progress bar. */
export interface Progress {
  /** Sets the share that is done, from 0 to 1; undefined when it is not known. A label replaces the last one. */
  update(fraction: number | undefined, label?: string): void;
  /** Removes the bar. */
  done(): void;
}

function barBundle(label: string, fraction: number | undefined): MimeBundle {
  const share = fraction === undefined || Number.isNaN(fraction) ? undefined : Math.min(1, Math.max(0, fraction));
  const text = share === undefined ? label : `${label} ${Math.floor(100 * share)}%`;
  const bar = `<progress${share === undefined ? '' : ` value="${share}"`} max="1"></progress>`;
  return {
    'text/html': `<div class="${NO_MATH}">${bar} ${escapeHtml(text)}</div>`,
    'text/plain': text,
  };
}

function startBar(firstLabel: string, quietMilliseconds: number): Progress {
  const id = randomUUID();
  const state = { label: firstLabel, fraction: undefined as number | undefined, shown: false, ended: false };
  let nextDraw = performance.now() + quietMilliseconds;
  const draw = (): void => {
    if (state.ended || !output().isLive || performance.now() < nextDraw) return;
    nextDraw = performance.now() + REDRAW_MILLISECONDS;
    output().show(barBundle(state.label, state.fraction), { id, update: state.shown });
    state.shown = true;
  };
  draw();
  return {
    update(fraction, label = state.label) {
      Object.assign(state, { fraction, label });
      draw();
    },
    done() {
      if (state.shown && !state.ended) output().show({ 'text/plain': '' }, { id, update: true });
      state.ended = true;
    },
  };
}

/** Shows a progress bar in the notebook. Call `update` as the work goes on, and `done` at its end. */
export function progress(label = ''): Progress {
  return startBar(label, 0);
}

/** A bar that appears only if the work is still being updated after a second. */
export function slowProgress(label: string): Progress {
  return startBar(label, QUIET_MILLISECONDS);
}
