import { illegalArgument } from '../spark/plan/errors.js';
import type { Model, ModelClass } from './stage.js';

/** What a model with a summary of its training has. */
export interface SummaryMembers<Summary> {
  /** @internal */
  trainingSummary: Summary | undefined;
  /** False for a model that was loaded. */
  readonly hasSummary: boolean;
  /** How training went, and how well the model does on its training rows. */
  readonly summary: Summary;
}

/** A model's base class, with `summary` and `hasSummary`. */
export function withSummary<Base extends Model, Summary>(
  base: ModelClass<Base>,
): ModelClass<SummaryMembers<Summary> & Base> {
  abstract class SummarizedModel extends (base as ModelClass<Model>) {
    trainingSummary: Summary | undefined;

    get hasSummary(): boolean {
      return this.trainingSummary !== undefined;
    }

    get summary(): Summary {
      if (this.trainingSummary !== undefined) return this.trainingSummary;
      throw illegalArgument(`This ${this.constructor.name} has no summary: only a model that was just fitted has one.`);
    }
  }
  return SummarizedModel as unknown as ModelClass<SummaryMembers<Summary> & Base>;
}
