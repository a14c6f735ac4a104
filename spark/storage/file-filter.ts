import { posix } from 'node:path';
import { illegalArgument, unsupported } from '../plan/errors.js';
import type { FileOptions } from '../plan/files.js';
import { STRING, TIMESTAMP } from '../plan/types.js';
import { castValue } from '../plan/values/cast-value.js';
import { TimeZone } from '../plan/values/time-zone.js';
import { globMatcher } from './listing.js';
import type { StoredFile } from './stores/store.js';

function millisecondsIn(name: string, options: FileOptions, sessionZone: TimeZone): number | undefined {
  const [text, zoneName] = [options.text(name), options.text('timeZone')];
  if (text === undefined) return undefined;
  const zone = zoneName === undefined ? sessionZone : TimeZone.find(zoneName);
  if (!zone)
    throw illegalArgument(`The option timeZone takes a zone such as America/Chicago, not ${JSON.stringify(zoneName)}.`);
  try {
    return Number(castValue(text, STRING, TIMESTAMP, zone)) / 1000;
  } catch {
    throw illegalArgument(`The option ${name} takes a time such as 2024-05-01T13:00:00, not ${JSON.stringify(text)}.`);
  }
}

/** Whether a file passes the options `pathGlobFilter`, `modifiedAfter` and `modifiedBefore`. */
export function fileFilter(options: FileOptions, zone: TimeZone): (file: StoredFile) => boolean {
  const glob = options.text('pathGlobFilter');
  const matches = glob === undefined ? undefined : globMatcher(glob);
  const [after, before] = ['modifiedAfter', 'modifiedBefore'].map((name) => millisecondsIn(name, options, zone));
  return ({ path, modified }) => {
    if (matches && !matches(posix.basename(path))) return false;
    if (after === undefined && before === undefined) return true;
    if (modified === undefined) throw unsupported('modifiedAfter and modifiedBefore for a file on the web');
    return modified > (after ?? -Infinity) && modified < (before ?? Infinity);
  };
}
