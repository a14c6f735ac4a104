import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { shortenedTo } from '../display/wording.js';
import { type Failure, executeNotebook } from './notebook/execute.js';
import { type Cell, type Notebook, readNotebook, textOf, writeNotebook } from './notebook/file.js';
import { injectParameters } from './notebook/parameters.js';

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  html: { type: 'string' },
  param: { type: 'string', short: 'p', multiple: true, default: [] as string[] },
  'hide-code': { type: 'boolean', default: false },
  'no-execute': { type: 'boolean', default: false },
} as const;

const SIGNAL_CODES = { SIGINT: 130, SIGTERM: 143 };

function printOutputs({ outputs = [] }: Cell): void {
  for (const { output_type: type, name, text, data } of outputs) {
    if (type === 'stream') process[name === 'stderr' ? 'stderr' : 'stdout'].write(textOf(text));
    else if (type !== 'error') console.log(textOf((data as Record<string, unknown>)['text/plain']));
  }
}

/** Finds a path that cannot be written before the run, and not after it. */
function prepare(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${path} is a folder. Name a file.`);
  mkdirSync(dirname(path), { recursive: true });
}

async function execute(
  notebook: Notebook,
  path: string,
  afterCell: (cell: Cell) => void,
): Promise<Failure | undefined> {
  const language = notebook.metadata.kernelspec?.language ?? notebook.metadata.language_info?.name ?? 'typescript';
  if (!/^(type|java)script$/i.test(language))
    throw new Error(`${path} is a ${language} notebook, and typespark runs TypeScript.`);
  const stop = new AbortController();
  for (const [signal, code] of Object.entries(SIGNAL_CODES)) {
    process.once(signal, () => {
      process.exitCode = code;
      stop.abort();
    });
  }
  return executeNotebook(
    notebook,
    dirname(resolve(path)),
    {
      onStart: ({ source }, number, count) =>
        process.stderr.write(`[${number}/${count}] ${shortenedTo(textOf(source).trim().replace(/\s+/g, ' '), 60)}`),
      onEnd(cell, seconds) {
        process.stderr.write(` (${seconds.toFixed(1)} s)\n`);
        afterCell(cell);
      },
    },
    stop.signal,
  );
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { output, html, param, 'hide-code': hidesCode, 'no-execute': isSaved } = values;
  if (positionals.length !== 1)
    throw new Error('run takes one notebook: typespark run NOTEBOOK [--output FILE] [--html FILE].');
  const [path] = positionals;
  if (!html && (isSaved || hidesCode))
    throw new Error(`--${isSaved ? 'no-execute' : 'hide-code'} is for a report. Add --html FILE.`);
  if (isSaved && param.length > 0) throw new Error('--param has no effect with --no-execute.');
  if (html && [path, output].some((other) => other && resolve(other) === resolve(html)))
    throw new Error(`--html ${html} would overwrite the notebook.`);
  const notebook = readNotebook(path);
  injectParameters(notebook, param);
  const targets = [output, html].filter((target) => target !== undefined);
  targets.forEach(prepare);

  // Saving after each cell keeps what ran even if this process is killed.
  const save = (): void => void (output && writeNotebook(output, notebook));
  const failure = isSaved ? undefined : await execute(notebook, path, targets.length > 0 ? save : printOutputs);
  const stopped = failure && `The run stopped at code cell ${failure.number} of ${failure.count}.`;
  save();
  if (html)
    writeFileSync(html, (await import('./report/report.js')).report(notebook, { path, hidesCode, warning: stopped }));
  if (failure) {
    console.error(
      `${process.stderr.isTTY ? failure.traceback : stripVTControlCharacters(failure.traceback)}\n${stopped}`,
    );
    process.exitCode ||= 1;
  }
  if (targets.length > 0) console.error(`Wrote ${targets.join(' and ')}.`);
}
