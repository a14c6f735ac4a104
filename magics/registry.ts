import { configure } from './configure.js';
import { cleanup, deleteSession } from './end-sessions.js';
import { helpOn } from './help.js';
import { info, logs } from './info.js';
import { local } from './local.js';
import type { Magic } from './magic.js';
import { html, markdown } from './markup.js';
import { matplotlib } from './matplotlib.js';
import { npm } from './npm.js';
import { pretty } from './pretty.js';
import { sendToSpark } from './send-to-spark.js';
import { spark } from './spark.js';
import { sql } from './sql.js';
import { time } from './time.js';
import { typecheck } from './typecheck.js';
import { who } from './who.js';

/** In the order that `%%help` lists them. */
export const MAGICS: readonly Magic[] = [
  sql,
  local,
  spark,
  sendToSpark,
  configure,
  info,
  logs,
  cleanup,
  deleteSession,
  pretty,
  helpOn(() => MAGICS),
  time,
  who,
  npm,
  typecheck,
  html,
  markdown,
  matplotlib,
];
