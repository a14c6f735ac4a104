import { execFile, spawn } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { Model, Workspace } from '../../automl/index.js';
import { priced, startServing, train } from '../support/automl.js';
import { folderWith } from '../support/files.js';
import { PYTHON, withPythonTools } from '../support/outside-parts.js';
import { freePort } from '../support/spark-server.js';

const env = withPythonTools({
  MLFLOW_DISABLE_TELEMETRY: 'true',
  DO_NOT_TRACK: 'true',
  MLFLOW_SERVER_ENABLE_JOB_EXECUTION: 'false',
});
const rows = priced(3, 5);
let server, uri, run, predictions;

beforeAll(async () => {
  const port = await freePort();
  uri = `http://127.0.0.1:${port}`;
  const flags = `--host 127.0.0.1 --port ${port} --workers 1 --backend-store-uri sqlite:///mlflow.db`.split(' ');
  // In a group of its own, so that its workers end with it.
  server = spawn(PYTHON, ['-m', 'mlflow', 'server', ...flags], {
    cwd: folderWith(),
    env,
    detached: true,
    stdio: 'ignore',
  });
  await vi.waitFor(() => fetch(`${uri}/health`), { timeout: 200_000, interval: 500 });
  vi.stubEnv('MLFLOW_TRACKING_URI', uri);
  run = await train({ iterations: 2 }, { workspace: new Workspace(), tags: { data: 'made up' } });
  await run.registerModel({ modelName: 'Price model', iteration: 0 });
  await run.registerModel({ modelName: 'Price model', description: 'The best', tags: { team: 'a' } });
  predictions = await (await run.getOutput()).fittedModel.predict(rows);
});

afterAll(() => {
  vi.unstubAllEnvs();
  process.kill(-server.pid, 'SIGKILL');
});

it("MLflow's own client finds the run, its metrics and the registered version", async () => {
  const script = join(import.meta.dirname, 'mlflow-client.py');
  const { stdout } = await promisify(execFile)(PYTHON, [script, uri, run.id, folderWith()], { env });
  const found = JSON.parse(stdout.trim().split('\n').at(-1));
  const children = await run.getChildren();
  expect(found).toMatchObject({
    experiment: 'prices',
    status: 'FINISHED',
    tags: { data: 'made up' },
    params: { task: 'regression' },
    metrics: await run.getMetrics(),
    history: children.map(({ metrics }) => metrics.normalized_root_mean_squared_error),
    children: Object.fromEntries(children.map(({ id, metrics }) => [id, metrics])),
    version: { run: (await run.getBestChild()).id, description: 'The best', status: 'READY' },
  });
  expect(await (await Model.loadFile(found.downloaded)).predict(rows)).toEqual(predictions);
});

it('another workspace on the server has the runs and the models', async () => {
  const workspace = new Workspace({ folder: folderWith() });
  const [experiment, ...others] = await workspace.experiments();
  expect([experiment.name, others]).toEqual(['prices', []]);
  const [found] = await experiment.getRuns();
  expect(await found.getDetails()).toEqual({
    ...(await run.getDetails()),
    status: 'Completed',
    tags: { data: 'made up' },
  });
  expect((await workspace.models()).map(({ version, tags }) => [version, tags])).toEqual([
    [1, {}],
    [2, { team: 'a' }],
  ]);
  await expect(Model.get(workspace, 'absent')).rejects.toThrow(`No model "absent" is registered in ${uri}`);
});

it('typespark serve takes the latest version from the server', async () => {
  const served = await startServing(['Price model']);
  expect(await served.post({ dataframe_records: rows }).finally(served.stop)).toEqual({ status: 200, predictions });
});
