import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll, vi } from 'vitest';
import { executeCell } from '../../kernel/client/execute.js';
import { launchKernel } from '../../kernel/client/launch.js';
import { folderWith } from './files.js';

// The client logs each connection.
vi.spyOn(console, 'debug').mockImplementation(() => undefined);

function summarize({ reply, outputs }) {
  const stream = (name) => outputs.flatMap((output) => (output.name === name ? output.text : [])).join('');
  const result = outputs.find(({ output_type }) => output_type === 'execute_result')?.data;
  return {
    reply,
    outputs,
    stdout: stream('stdout'),
    stderr: stream('stderr'),
    result,
    text: result?.['text/plain'],
    displays: outputs.filter(({ output_type }) => output_type === 'display_data').map(({ data }) => data),
    error: reply.status === 'error' ? stripVTControlCharacters(reply.traceback.join('\n')) : undefined,
  };
}

/** A kernel, driven through `@jupyterlab/services`. */
export async function startKernel({ files = {}, env = {}, cwd = folderWith(files) } = {}) {
  const launched = await launchKernel({ cwd, env: { ...process.env, ...env } });
  const attempt = async (code, options = {}) => summarize(await executeCell(launched.kernel, { code, ...options }));
  /** Runs a cell that must succeed. */
  async function run(code, options = {}) {
    const cell = await attempt(code, options);
    if (cell.reply.status !== 'ok') throw new Error(`The cell failed:\n${cell.error}`);
    return cell;
  }
  /** Runs a cell that must fail, and gives its traceback. */
  async function fail(code) {
    const cell = await attempt(code);
    if (cell.reply.status !== 'error') throw new Error(`The cell did not fail: ${JSON.stringify(cell.outputs)}`);
    return cell.error;
  }
  /** Starts a cell, presses Stop once it has printed `started`, and gives the cell. */
  async function stop(code, { wait = 50 } = {}) {
    const onMessage = (_, { header, content }) => {
      if (header.msg_type !== 'stream' || !content.text.includes('started')) return;
      launched.kernel.iopubMessage.disconnect(onMessage);
      setTimeout(() => launched.control('interrupt_request'), wait);
    };
    launched.kernel.iopubMessage.connect(onMessage);
    return attempt(code);
  }
  /** A request about the place in a cell that `‸` marks. The protocol counts code points. */
  const at = (marked) => ({ code: marked.replace('‸', ''), cursor_pos: [...marked.split('‸')[0]].length });
  const completion = async (marked) => (await launched.kernel.requestComplete(at(marked))).content;
  const complete = async (marked) => (await completion(marked)).matches;
  const inspect = async (marked) =>
    (await launched.kernel.requestInspect({ ...at(marked), detail_level: 0 })).content.data['text/plain'];
  return {
    ...launched,
    cwd,
    attempt,
    run,
    fail,
    stop,
    completion,
    complete,
    inspect,
    value: async (code) => (await run(code)).text,
  };
}

/** One kernel for the tests of a file or a suite. */
export function useKernel(options = {}) {
  const notebook = {};
  beforeAll(async () => void Object.assign(notebook, await startKernel(options)));
  afterAll(() => notebook.shutDown());
  return notebook;
}

/** A process that has ended counts as gone, even in a container where nothing reaps it. */
export function isAlive(pid) {
  try {
    return process.platform === 'linux'
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}
