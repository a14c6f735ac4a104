import { local } from './local.js';
import type { Magic } from './magic.js';
import { matplotlib } from './matplotlib.js';
import { sql } from './sql.js';

export const MAGICS: readonly Magic[] = [sql, local, matplotlib];
