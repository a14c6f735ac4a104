import { DISPLAY } from '../../display/bundle.js';
import type { MimeBundle } from '../../display/output.js';
import { type Chart, bar, line, scatter } from '../../display/plot/index.js';
import { counted } from '../../display/wording.js';
import { type MetricName, lossOf } from '../metrics/scores.js';
import type { Importance } from '../model/model-data.js';
import { type Iteration, type RunRecord, ranked } from '../store/records.js';
import { statusOf } from './owner.js';
import {
  type Section,
  bundleOf,
  cellsOf,
  featurizationSection,
  headingsOf,
  paragraph,
  tableSection,
} from './sections.js';

const MOST_LEADERS = 10;
const MOST_BARS = 15;

function progressChart(iterations: readonly Iteration[], metric: MetricName): Chart {
  const scored = iterations.filter(({ metrics }) => metrics[metric] !== undefined);
  const x = scored.map(({ iteration }) => iteration);
  const y = scored.map(({ metrics }) => metrics[metric]!);
  let best = y[0];
  const bests = y.map((score) => (best = lossOf(metric, score) < lossOf(metric, best) ? score : best));
  const points = scatter({
    x,
    y,
    name: 'each model',
    title: 'Progress',
    xLabel: 'iteration',
    yLabel: metric,
    height: 320,
  });
  return points.add(line({ x, y: bests, name: 'best so far' }));
}

function importanceChart(importances: readonly Importance[]): Chart {
  const options = { x: 'column', y: 'importance', horizontal: true, sort: true, title: 'Feature importance' };
  return bar(
    importances.slice(0, MOST_BARS).map((row) => ({ ...row })),
    options,
  );
}

async function chartSection(chart: Chart): Promise<Section> {
  const bundle = await chart[DISPLAY]();
  return { html: bundle['text/html'] as string, text: bundle['text/plain'] as string };
}

/** How a run is shown. `importances` are those of its best model. */
export async function leaderboard(
  run: RunRecord,
  iterations: readonly Iteration[],
  importances: readonly Importance[],
): Promise<MimeBundle> {
  const metric = run.primaryMetric;
  const leaders = ranked(iterations, metric);
  const failures = iterations.length - leaders.length;
  const took = run.endTime === undefined ? '' : ` in ${((run.endTime - run.startTime) / 1000).toFixed(1)} s`;
  const summary = `${run.experiment}, run ${run.id}: ${statusOf(run)}. ${counted(iterations.length, 'iteration')}${took}${failures > 0 ? `, of which ${failures} failed` : ''}.`;
  const sections = [summary, ...(run.error ? [run.error] : []), ...run.warnings].map(paragraph);
  const rows = leaders.slice(0, MOST_LEADERS).map((iteration) => cellsOf(iteration, metric));
  if (rows.length > 0) sections.push(tableSection(headingsOf(metric), rows), featurizationSection(run.featurization));
  if (leaders[0]?.metrics[metric] !== undefined) sections.push(await chartSection(progressChart(iterations, metric)));
  if (importances.length > 0) sections.push(await chartSection(importanceChart(importances)));
  return bundleOf(sections);
}
