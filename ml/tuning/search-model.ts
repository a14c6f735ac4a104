import { inspect } from 'node:util';
import { DISPLAY } from '../../display/bundle.js';
import type { MimeBundle } from '../../display/output.js';
import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { brief, renderLearned } from '../learned-table.js';
import { type ParamMap, type ParamOverrides, Params, optionalParam } from '../params/params.js';
import type { SavedContents } from '../persistence/contents.js';
import { type AnyFittedStage, copyNested } from '../pipeline.js';
import { Transformer } from '../stage.js';
import { savedSearch } from './saved-search.js';
import { partsOf } from './search-params.js';

/** The result of a search. It transforms as its best model does. */
export abstract class SearchModel extends Transformer {
  /** The best settings, fitted on all rows. */
  bestModel: AnyFittedStage;

  /** @internal One for each ParamMap. */
  abstract scores(): readonly number[];

  /** What `bestModel` makes of a frame. `params` replace its own for this call. */
  transform(frame: DataFrame, params?: ParamMap): DataFrame {
    return copyNested(this.bestModel as Transformer, params).transform(frame);
  }

  override copy(extra?: ParamOverrides): this {
    return Object.assign(super.copy(extra), { bestModel: copyNested(this.bestModel as Transformer, extra) });
  }

  /** @internal */
  override withNested(): Params[] {
    return [this, ...(this.bestModel as Transformer).withNested()];
  }

  /** @internal */
  override savedContents(): SavedContents {
    const { params, stages } = savedSearch(this);
    return { params, stages: { ...stages, bestModel: this.bestModel as Transformer } };
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    const { evaluator, maps } = partsOf(this);
    const scores = this.scores();
    const sign = evaluator.isLargerBetter() ? -1 : 1;
    const order = [...scores.keys()].sort(
      (left, right) =>
        sign * (scores[left] - scores[right]) ||
        Number(Number.isNaN(scores[left])) - Number(Number.isNaN(scores[right])),
    );
    const params = [...new Set(maps.flatMap((map) => [...map.keys()]))];
    const metric = optionalParam<string>(evaluator, 'metricName') ?? 'score';
    const cell = (value: unknown): string | number =>
      typeof value === 'number' || typeof value === 'string' ? value : value === undefined ? '' : inspect(value);
    return renderLearned(this.constructor.name, {
      facts: `the best of ${counted(maps.length, 'setting')} has ${metric} ${brief(scores[order[0]])}`,
      columns: [...params.map(({ name }) => name), metric],
      rowCount: order.length,
      row: (rank) => [...params.map((param) => cell(maps[order[rank]].get(param))), scores[order[rank]]],
    });
  }

  /** @internal */
  override [inspect.custom](): string {
    return `${this.constructor.name}(${inspect(this.bestModel)})`;
  }
}
