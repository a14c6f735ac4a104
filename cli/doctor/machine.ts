import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder } from '../../spark/storage/cache-folder.js';
import { type Finding, firstLine } from './finding.js';

const MEGABYTE = 2 ** 20;
const LEAST_FREE_MEGABYTES = 500;
const RELEVANT_VARIABLE =
  /^(TYPESPARK_|SPARK_|JUPYTER_|MLFLOW_|AZURE_|NODE_(OPTIONS|PATH|EXTRA_CA)|(HTTPS?|NO)_PROXY$)/i;

function megabytesIn(folder: string): number {
  const sizes = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(
    (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0,
  );
  return Math.round(sizes.reduce((sum, size) => sum + size, 0) / MEGABYTE);
}

/** `open` prepares the folder, and says what is to be said of it. `variable` is the one that moves it. */
function checkFolder(subject: string, folder: string, variable: string, open: () => string): Finding {
  try {
    const description = open();
    rmSync(mkdtempSync(join(folder, 'typespark-')), { recursive: true });
    const { bavail, bsize } = statfsSync(folder);
    const free = Math.floor((bavail * bsize) / MEGABYTE);
    return {
      subject,
      text: `${description}, ${(free / 1024).toFixed(1)} GB free`,
      remedy:
        free < LEAST_FREE_MEGABYTES ? `Free some space, or set ${variable} to a folder on another disk.` : undefined,
    };
  } catch (error) {
    return {
      subject,
      text: `${folder} cannot be written: ${firstLine(error)}`,
      remedy: `Make it a folder that you can write to, or set ${variable} to one.`,
    };
  }
}

export function folders(): Finding[] {
  const cache = cacheFolder('');
  const cacheVariable = { win32: 'LOCALAPPDATA', darwin: 'HOME' }[process.platform as string] ?? 'XDG_CACHE_HOME';
  return [
    checkFolder('Cache', cache, cacheVariable, () => {
      mkdirSync(cache, { recursive: true });
      return `${cache} holds ${megabytesIn(cache)} MB`;
    }),
    checkFolder('Temporary', tmpdir(), process.platform === 'win32' ? 'TEMP' : 'TMPDIR', tmpdir),
  ];
}

/** Names alone, since any value may hold a secret. */
export function variables(): Finding {
  const names = Object.keys(process.env).filter((name) => RELEVANT_VARIABLE.test(name) && process.env[name]);
  return { subject: 'Variables', text: names.sort().join(', ') || 'none that matter are set' };
}
