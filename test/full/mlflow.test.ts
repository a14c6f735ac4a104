import { execFile, spawn } from 'node:child_process';
import { createServer, request as forward } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { AutoMLConfig, Experiment, Model, Workspace } from '../../automl/index.js';
import { priced, startServing, train } from '../support/automl.js';
import { folderWith } from '../support/files.js';
import { listen } from '../support/network.js';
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

it('takes any name that MLflow takes', async () => {
  const workspace = new Workspace();
  const name = `/Users/me/Taxi (v2) & 'é' 100%`;
  const config = new AutoMLConfig({
    task: 'regression',
    trainingData: priced(),
    labelColumnName: 'price',
    iterations: 1,
  });
  const named = await new Experiment(workspace, name).submit(config);
  const found = (await workspace.experiments()).find((experiment) => experiment.name === name);
  expect((await found.getRuns()).map(({ id }) => id)).toEqual([named.id]);
  for (const modelName of ["Joe's (best)", '(other) 100%']) {
    await named.registerModel({ modelName });
    expect((await Model.list(workspace, modelName)).map((model) => model.name)).toEqual([modelName]);
  }
  for (const refused of [' ', 'x'.repeat(501)]) expect(() => new Experiment(workspace, refused)).toThrow('cannot name');
  await expect(named.registerModel({ modelName: 'a/b' })).rejects.toThrow('cannot name a model in MLflow');
});

it('records an iteration once, whichever of its answers is lost', async () => {
  let left = Infinity;
  const gateway = createServer((request, response) => {
    const { method, headers } = request;
    const relay = (answer) =>
      --left === 0
        ? answer.resume().on('end', () => response.writeHead(400).end())
        : answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    request.pipe(forward(uri + request.url, { method, headers }, relay));
  });
  const { store } = new Workspace({ trackingUri: `http://127.0.0.1:${await listen(gateway)}` });
  const [first] = await store.runs('prices');
  const [sample] = await store.iterations(first);
  const fields = { ...first, experiment: 'retried' };
  delete fields.id;
  const record = await store.createRun(fields);
  const steps = [0, 1, 2, 3, 4, 5, 6];
  for (const iteration of steps) {
    const add = () => store.addIteration(record, { ...sample, iteration }, new Uint8Array(1));
    left = iteration + 1;
    await expect(add()).rejects.toThrow('answered 400');
    await add();
  }
  gateway.close().closeAllConnections();
  const get = async (path, init) => (await fetch(`${uri}/api/2.0/mlflow/${path}`, init)).json();
  const { run: parent } = await get(`runs/get?run_id=${record.id}`);
  const { runs } = await get('runs/search', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({
      experiment_ids: [parent.info.experiment_id],
      filter: `tags.mlflow.parentRunId = '${record.id}'`,
    }),
  });
  expect(runs.map(({ info }) => info.status)).toEqual(steps.map(() => 'FINISHED'));
  const { metrics } = await get(`metrics/get-history?run_id=${record.id}&metric_key=iteration_${record.primaryMetric}`);
  expect(metrics.map(({ step }) => Number(step)).sort()).toEqual(steps);
});

it("typespark serve answers MLflow's own scoring client, and pandas' CSV and Parquet", async () => {
  const gaps = [...rows, { size: null, hour: null, colour: null }];
  const expected = await (await run.getOutput()).fittedModel.predict(gaps);
  const served = await startServing(['Price model']);
  try {
    const script = join(import.meta.dirname, 'mlflow-scoring.py');
    const args = [script, new URL(served.address).port, JSON.stringify(gaps)];
    const { stdout } = await promisify(execFile)(PYTHON, args, { env });
    const { version, ...answers } = JSON.parse(stdout.trim().split('\n').at(-1));
    expect(version).toMatch(/^3\./);
    expect(answers).toEqual({ frame: expected, columns: expected, csv: expected, parquet: expected });
    expect(await served.post('no table', 'application/vnd.apache.parquet')).toMatchObject({
      status: 400,
      message: expect.stringContaining('cannot be read as Parquet'),
    });
  } finally {
    served.stop();
  }
});

it('typespark serve takes the latest version from the server', async () => {
  const served = await startServing(['Price model']);
  expect(await served.post({ dataframe_records: rows }).finally(served.stop)).toEqual({ status: 200, predictions });
});
