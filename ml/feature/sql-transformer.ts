import type { DataFrame } from '../../spark/index.js';
import { viewKey } from '../../spark/plan/table-names.js';
import { stringParam } from '../params/param.js';
import { type ParamOverrides, withParams } from '../params/params.js';
import { Transformer, checkedFrame } from '../stage.js';

const THIS = '__THIS__';

const PARAMS = { statement: stringParam('A query, in which __THIS__ is the input frame.') };

/** Runs a query on the frame, which it calls `__THIS__`. */
export class SQLTransformer extends withParams(Transformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.SQLTransformer';

  /** The query's result, lazily. `params` replace the stage's own for this call. */
  transform(frame: DataFrame, params?: ParamOverrides): DataFrame {
    const { sparkSession, plan } = checkedFrame(frame, 'transform');
    const step = sparkSession.frame({ kind: 'sql', text: this.copy(params).getStatement() });
    // The name is bound in this plan alone, so the session's views are left as they are.
    const views = new Map(step.plan.views).set(viewKey('', THIS), { kind: 'frame', database: '', name: THIS, plan });
    return step.next({ kind: 'named', input: { ...step.plan, views } });
  }
}
