import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Model, Workspace } from '../automl/index.js';
import { serveModel } from '../automl/serving/server.js';
import { codeOf } from '../automl/store/files.js';
import { folderNames } from '../automl/store/folder-names.js';
import { DEFAULT_FOLDER } from '../automl/store/open.js';

const OPTIONS = {
  port: { type: 'string', short: 'p', default: '5001' },
  workspace: { type: 'string', short: 'w' },
  folder: { type: 'string', default: DEFAULT_FOLDER },
  'max-body-bytes': { type: 'string', default: String(16 * 2 ** 20) },
} as const;

function wholeNumber(what: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Error(`${what} must be a whole number from ${least} to ${most}, not "${text}".`);
}

/** The one workspace in the folder that has the model. */
async function workspaceWith(model: string, folder: string): Promise<Workspace> {
  if (process.env.MLFLOW_TRACKING_URI) return new Workspace();
  const all = (await folderNames(folder)).map((name) => new Workspace({ name, folder }));
  const holders: Workspace[] = [];
  for (const workspace of all) if ((await Model.list(workspace, model)).length > 0) holders.push(workspace);
  if (holders.length > 1)
    throw new Error(
      `The workspaces ${holders.map(({ name }) => name).join(', ')} each have "${model}". Choose with --workspace.`,
    );
  if (holders.length === 1 || all.length === 1) return holders[0] ?? all[0];
  throw new Error(
    `No workspace in ${resolve(folder)} has a model "${model}". Run this beside the notebook, or give --folder.`,
  );
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (positionals.length !== 1) throw new Error('Name one model: typespark serve NAME[/VERSION].');
  const [, name, versionText = 'latest'] = /^(.*?)(?:\/(\d+|latest))?$/s.exec(positionals[0])!;
  const port = wholeNumber('--port', values.port, 0, 65_535);
  const maxBodyBytes = wholeNumber('--max-body-bytes', values['max-body-bytes'], 1, 2 ** 28);
  const { folder } = values;
  const workspace =
    values.workspace === undefined
      ? await workspaceWith(name, folder)
      : new Workspace({ name: values.workspace, folder });
  const model = await Model.get(workspace, name, versionText === 'latest' ? undefined : Number(versionText));
  const server = await serveModel(await model.load(), { port, maxBodyBytes, warn: console.error }).catch(
    (error: unknown) => {
      throw codeOf(error) === 'EADDRINUSE' ? new Error(`Port ${port} is in use. Choose another with --port.`) : error;
    },
  );
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  console.log(`Serving ${model.name}/${model.version} at ${address}/invocations. Ctrl+C stops it.`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close());
}
