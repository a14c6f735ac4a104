import { randomUUID } from 'node:crypto';
import { output } from '../../display/output.js';
import { counted } from '../../display/wording.js';
import type { Problem } from '../data/problem.js';
import { type MetricName, lossOf } from '../metrics/scores.js';
import type { Iteration, RunRecord } from '../store/records.js';
import {
  type Section,
  bundleOf,
  cellsOf,
  featurizationSection,
  headingsOf,
  paragraph,
  scoreText,
  tableSection,
  textLine,
} from './sections.js';

const REDRAW_MILLISECONDS = 250;
const MOST_ROWS = 40;

/** The iterations as they end: one output that is redrawn in a notebook, and a line for each in a terminal. */
export class LiveTable {
  readonly #id = randomUUID();
  readonly #sink = output();
  readonly #metric: MetricName;
  readonly #headings: string[];
  readonly #rows: string[][] = [];
  #opening: Section[] = [];
  #best: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(metric: MetricName) {
    this.#metric = metric;
    this.#headings = [...headingsOf(metric), 'best so far'];
  }

  #print(text: string): void {
    this.#sink.show({ 'text/plain': text });
  }

  #draw(footer: string, update = true): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const hidden = this.#rows.length - MOST_ROWS;
    const cut = hidden > 0 ? [paragraph(`Not shown: ${counted(hidden, 'earlier iteration')}.`)] : [];
    const table = tableSection(this.#headings, this.#rows.slice(-MOST_ROWS));
    this.#sink.show(bundleOf([...this.#opening, ...cut, table, paragraph(footer)]), { id: this.#id, update });
  }

  start({ training, folds, label }: Problem, featurization: RunRecord['featurization']): void {
    const scoring = folds.length > 1 ? `${folds.length} folds` : counted(folds[0].validation.length, 'validation row');
    this.#opening = [
      paragraph(`Predicting ${label} from ${counted(training.length, 'row')}, scored on ${scoring}.`),
      featurizationSection(featurization),
    ];
    if (this.#sink.isLive) this.#draw('Searching…', false);
    else this.#print([...this.#opening.map(({ text }) => text), textLine(this.#headings, this.#headings)].join('\n'));
  }

  add(iteration: Iteration): void {
    const score = iteration.metrics[this.#metric];
    if (lossOf(this.#metric, score) < lossOf(this.#metric, this.#best)) this.#best = score;
    const row = [...cellsOf(iteration, this.#metric), scoreText(this.#best)];
    this.#rows.push(row);
    if (!this.#sink.isLive) this.#print(textLine(row, this.#headings));
    else this.#timer ??= setTimeout(() => this.#draw('Searching…'), REDRAW_MILLISECONDS).unref();
  }

  end(reason: string, wasStopped: boolean): void {
    if (this.#opening.length === 0) return;
    const kept =
      wasStopped && this.#best !== undefined
        ? ' Its models are kept: getRuns() of the experiment has the run first.'
        : '';
    const footer = `The search ended because ${reason}.${kept}`;
    if (this.#sink.isLive) this.#draw(footer);
    else this.#print(footer);
  }
}
