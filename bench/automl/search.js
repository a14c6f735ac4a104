import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AutoMLConfig, Experiment, Workspace } from 'typespark/automl';

/** One run on two threads in a workspace that is thrown away: its best model, its seconds, and the cores that it got. */
export async function search(options, seconds, showOutput) {
  const folder = mkdtempSync(join(tmpdir(), 'typespark-bench-'));
  try {
    const config = new AutoMLConfig({ ...options, experimentTimeoutMinutes: seconds / 60, maxConcurrentIterations: 2 });
    const experiment = new Experiment(new Workspace({ folder, trackingUri: '' }), 'bench');
    const [began, usage] = [performance.now(), process.cpuUsage()];
    const run = await experiment.submit(config, { showOutput });
    const [took, { user, system }] = [(performance.now() - began) / 1000, process.cpuUsage(usage)];
    const { bestRun, fittedModel } = await run.getOutput();
    if (showOutput) console.log(bestRun.params);
    return { model: fittedModel, took, cores: (user + system) / 1e6 / took };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
