import type { DataFrame } from '../../spark/index.js';

/** The id under which a server offers the functions that belong to no model. */
const HELPER = '______ML_CONNECT_HELPER______';

/** The result of one of Spark's own statistical tests. */
export function statisticOnCluster(
  name: string,
  frame: DataFrame,
  ...args: (string | boolean | Float64Array)[]
): DataFrame {
  return frame.next({ kind: 'mlFetch', target: HELPER, methods: [{ name, args: [frame.plan, ...args] }] });
}
