import { illegalArgument } from '../../plan/errors.js';
import type { FileOptions } from '../../plan/files.js';
import { Notices } from '../notices.js';

export interface TextSettings {
  /** Detected where it is not given. */
  readonly encoding?: string;
  /** By default a line ends in LF, CR or both. */
  readonly lineSep?: string;
  readonly notices: Notices;
}

export function textSettings(options: FileOptions): TextSettings {
  const lineSep = options.text('lineSep');
  if (lineSep === '') throw illegalArgument('The option lineSep cannot be empty.');
  return { encoding: options.text('encoding', 'charset'), lineSep, notices: new Notices() };
}
