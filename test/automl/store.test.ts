import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { Experiment, Model, Workspace } from '../../automl/index.js';
import { newWorkspace, priced, startServing, train } from '../support/automl.js';
import { scanner, withFaultyDisk } from '../support/faulty-disk.js';
import { folderWith } from '../support/files.js';
import { PROJECT } from '../support/shared.js';

const rows = priced(3, 5);
let folder, workspace, run;

beforeAll(async () => {
  folder = folderWith();
  workspace = newWorkspace(folder);
  run = await train({ iterations: 5, nCrossValidations: 2 }, { workspace, tags: { data: 'made up' } });
});

describe('a workspace', () => {
  it('brings back runs, tags and the model of any iteration', async () => {
    await run.setTags({ round: 2 });
    const [experiment] = await newWorkspace(folder).experiments();
    const found = await experiment.getRun(run.id);
    expect(await found.getDetails()).toMatchObject({
      status: 'Completed',
      iterationCount: 6,
      tags: { data: 'made up', round: '2' },
    });
    expect((await found.getOutput({ iteration: 4 })).bestRun.model).toBe('ExtremeRandomTrees');
    const errors = (await found.getChildren()).map(({ metrics }) => metrics.median_absolute_error);
    const { bestRun } = await found.getOutput({ metric: 'median_absolute_error' });
    expect(bestRun.metrics.median_absolute_error).toBe(Math.min(...errors));
    await expect(found.getOutput({ iteration: 9 })).rejects.toThrow('from 0 to 5');
  });

  it('numbers versions from 1, when many register at once', async () => {
    const models = await Promise.all(
      [0, 1, 2, 3, 4, 5].map((iteration) => run.registerModel({ modelName: 'many', iteration })),
    );
    expect(models.map(({ version }) => version).sort()).toEqual([1, 2, 3, 4, 5, 6]);
    const expected = await (await run.getOutput({ iteration: 4 })).fittedModel.predict(rows);
    expect(await (await Model.load(workspace, 'many', models[4].version)).predict(rows)).toEqual(expected);
    const path = await models[4].download({ targetDir: folderWith() });
    expect(await (await Model.loadFile(path)).predict(rows)).toEqual(expected);
    expect((await Model.get(workspace, 'many')).version).toBe(6);
    await expect(Model.get(workspace, 'many', 7)).rejects.toThrow('no version 7');
    await expect(Model.get(workspace, 'mani')).rejects.toThrow(/No model "mani".*many/);
  });

  it.each(['../x', '..', 'a/b', 'a\\b', '/x', '', '.hidden', "a'b"])('refuses the name %j', async (name) => {
    expect(() => new Workspace({ name })).toThrow('cannot name');
    expect(() => new Experiment(workspace, name)).toThrow('cannot name');
    await expect(run.registerModel({ modelName: name })).rejects.toThrow('cannot name');
    await expect(Model.get(workspace, name)).rejects.toThrow('cannot name');
    await expect(run.setTags({ [name]: 1 })).rejects.toThrow('cannot name');
  });

  it('refuses a new name that macOS or Windows could not keep', async () => {
    await run.registerModel({ modelName: 'Twin' });
    await expect(run.registerModel({ modelName: 'twin' })).rejects.toThrow('beside "Twin"');
    for (const modelName of ['con', 'NUL.v2', 'Com1'])
      await expect(run.registerModel({ modelName })).rejects.toThrow('Windows keeps that name');
    const [record] = await workspace.store.runs('prices');
    await expect(workspace.store.createRun({ ...record, experiment: 'Prices' })).rejects.toThrow('beside "prices"');
    await expect(workspace.store.createRun({ ...record, experiment: 'aux' })).rejects.toThrow('Windows keeps');
    const device = new Workspace({ name: 'prn', folder, trackingUri: '' });
    await expect(device.store.createRun(record)).rejects.toThrow('cannot name a workspace');
    const files = ['a.csv', 'A.csv'].map((name) => join(folderWith({ [name]: '' }), name));
    await expect(workspace.getDefaultDatastore().uploadFiles({ files })).rejects.toThrow('Two of the files');
  });

  it('keeps tags apart on a disk that ignores case, and replaces one that is in a file of its own name', async () => {
    const child = await run.getBestChild();
    const tags = join(folder, 'tests/experiments/prices', run.id, 'tags', child.id);
    mkdirSync(tags, { recursive: true });
    writeFileSync(join(tags, 'Data.json'), '["Data", "first"]');
    await child.setTags({ Data: 1, data: 2, DATA: 3, aux: 4 });
    expect(await child.getTags()).toEqual({ Data: '1', data: '2', DATA: '3', aux: '4' });
    const names = readdirSync(tags).map((name) => name.toLowerCase());
    expect([new Set(names).size, names.includes('aux.json')]).toEqual([4, false]);
  });

  it("finds a name whose accents the disk has taken apart, and passes over the system's own files", async () => {
    await run.registerModel({ modelName: 'café' });
    renameSync(join(folder, 'tests/models/café'), join(folder, 'tests/models/café'.normalize('NFD')));
    for (const name of ['tests/experiments/desktop.ini', 'tests/experiments/Thumbs (2).db', 'read me!.txt'])
      writeFileSync(join(folder, name), '');
    expect((await run.registerModel({ modelName: 'café' })).version).toBe(2);
    expect((await workspace.models()).filter(({ name }) => name === 'café')).toHaveLength(2);
    expect(await (await Model.load(workspace, 'café', 1)).predict(rows)).toHaveLength(3);
    expect((await workspace.experiments()).map(({ name }) => name)).toEqual(['prices']);
  });

  it('outlasts a scanner that opens every file', async () => {
    const { version } = await withFaultyDisk(scanner('EPERM'), () => run.registerModel({ modelName: 'scanned' }));
    expect([version, readdirSync(join(folder, 'tests/models/scanned'))]).toEqual([1, ['1']]);
  });

  it('copies files into its datastore, and nowhere else', async () => {
    const datastore = workspace.getDefaultDatastore();
    const files = [join(folderWith({ 'a.csv': 'x\n1\n' }), 'a.csv')];
    await datastore.uploadFiles({ files, targetPath: 'in' });
    expect(readFileSync(datastore.path('in/a.csv'), 'utf8')).toBe('x\n1\n');
    await expect(datastore.uploadFiles({ files, targetPath: '../x' })).rejects.toThrow('out of the datastore');
    expect(() => datastore.path('in/../../x')).toThrow('out of the datastore');
  });

  it('refuses a newer format and a damaged model', async () => {
    const later = folderWith({
      'tests/workspace.json': '{"format":2}',
      newer: gzipSync('typespark-model 2\n'),
      cut: 'x',
    });
    await expect(newWorkspace(later).experiments()).rejects.toThrow('format 2');
    await expect(Model.loadFile(join(later, 'newer'))).rejects.toThrow('format 2');
    await expect(Model.loadFile(join(later, 'cut'))).rejects.toThrow('damaged');
  });

  it('keeps what a killed process had recorded', async () => {
    const own = folderWith();
    const script = `import { AutoMLConfig, Experiment, Workspace } from 'typespark/automl';
      const config = new AutoMLConfig({ task: 'regression', trainingData: ${JSON.stringify(priced(50))}, labelColumnName: 'price', enableEarlyStopping: false });
      await new Experiment(new Workspace({ name: 'tests', folder: process.argv[1], trackingUri: '' }), 'prices').submit(config);`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, own], { cwd: PROJECT });
    const experiment = new Experiment(newWorkspace(own), 'prices');
    try {
      await vi.waitFor(async () => (await experiment.getRuns())[0].getOutput({ iteration: 1 }), { timeout: 50_000 });
      expect((await experiment.getRuns())[0].status).toBe('Running');
    } finally {
      child.kill('SIGKILL');
    }
    await once(child, 'exit');
    mkdirSync(join(own, 'tests/models/kept/.cut.partial'), { recursive: true });
    writeFileSync(join(own, 'tests/models/kept/.cut.partial/version.json'), '{"na');
    const [cut] = await experiment.getRuns();
    expect(cut.status).toBe('Interrupted');
    for (const iteration of await cut.getChildren())
      expect(await (await iteration.getModel()).predict(rows)).toHaveLength(3);
    expect((await cut.registerModel({ modelName: 'kept' })).version).toBe(1);
  });

  it('saves the best model to a file when the store stops taking writes', async () => {
    const [failing, cwd] = [newWorkspace(), process.cwd()];
    vi.spyOn(failing.store, 'addIteration').mockRejectedValue(new Error('The disk is full.'));
    process.chdir(folderWith());
    const { message } = await train({}, { workspace: failing })
      .catch((error) => error)
      .finally(() => process.chdir(cwd));
    expect(existsSync(/The disk is full. Its best model is in (.*), which/.exec(message)[1])).toBe(true);
  });

  it("sends an MLflow server's password, and never shows it", async () => {
    const server = createServer(({ headers }, response) =>
      response.writeHead(401).end(JSON.stringify({ message: headers.authorization })),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const address = `127.0.0.1:${server.address().port}`;
    const { message } = await new Workspace({ trackingUri: `http://me:hunter2@${address}` })
      .experiments()
      .catch((error) => error);
    server.close();
    expect(message).toContain(`http://${address} answered 401: Basic ***`);
  });
});

describe('typespark serve', () => {
  let served, predictions;
  const [columns, data] = [Object.keys(rows[0]), rows.map(Object.values)];

  beforeAll(async () => {
    await run.registerModel({ modelName: 'served', iteration: 2 });
    await run.registerModel({ modelName: 'served', iteration: 0 });
    predictions = await (await run.getOutput({ iteration: 2 })).fittedModel.predict(rows);
    served = await startServing(['served/1', '--folder', folder, '--max-body-bytes', '2000']);
  });
  afterAll(() => served.stop());

  it('predicts the same in its own process, from every form of request', async () => {
    const lists = Object.fromEntries(columns.map((name) => [name, rows.map((row) => row[name])]));
    for (const body of [
      { dataframe_split: { columns, data } },
      { dataframe_records: rows },
      { instances: rows },
      { inputs: lists },
    ])
      expect(await served.post(body)).toEqual({ status: 200, predictions });
    expect(await served.post([columns, ...data].join('\r\n'), 'text/csv')).toEqual({ status: 200, predictions });
    expect((await fetch(`${served.address}/ping`)).status).toBe(200);
    expect(served.address).toContain('127.0.0.1');
  });

  it("takes Python's and pandas' spellings of a missing value", async () => {
    const row = { size: null, hour: null, colour: 'NaN "Infinity"' };
    const expected = await served.post({ dataframe_records: [row, row] });
    expect(expected.predictions).toHaveLength(2);
    const data = '[[NaN, Infinity, "NaN \\"Infinity\\""], [-Infinity, NaN, "NaN \\"Infinity\\""]]';
    const body = `{"dataframe_split": {"index": [0, 1], "columns": ["size", "hour", "colour"], "data": ${data}}, "params": {}}`;
    expect(await served.post(body)).toEqual(expected);
    expect(await served.post('size,hour,colour\nNA,inf,x\n,nan,x', 'text/csv')).toEqual(expected);
    const { message } = await served.post({ dataframe_records: [{ ...row, size: row.colour }] });
    expect(message).toContain(row.colour);
  });

  it('tells the version of its protocol', async () => {
    expect(await (await fetch(`${served.address}/version`)).text()).toMatch(/^3\.\d+\.\d+$/);
  });

  it.each([
    [Buffer.from([0x7b, 0xe9]), 400, 'not UTF-8'],
    ['{', 400, 'not JSON'],
    ['[]', 400, 'exactly one of'],
    [{ dataframe_records: [{ size: 1, hour: 1 }] }, 400, 'no column "colour"'],
    [{ dataframe_split: { columns, data: [[1]] } }, 400, 'Row 1 has 1 values'],
    [{ dataframe_records: priced(500) }, 413, 'over 2000 bytes'],
  ])('refuses a bad request and goes on (%#)', async (body, status, message) => {
    expect(await served.post(body)).toEqual({
      status,
      error_code: 'BAD_REQUEST',
      message: expect.stringContaining(message),
    });
  });

  it('refuses another content type, and a version that is not there', async () => {
    expect((await served.post('x', 'text/plain')).status).toBe(415);
    await expect(startServing(['served/3', '--folder', folder])).rejects.toThrow('no version 3. It has 1, 2.');
  });
});
