import { inspect } from 'node:util';
import { illegalArgument } from '../../plan/errors.js';
import { checkedCount, checkedFunction } from '../arguments.js';
import type { DataFrame } from '../data-frame.js';
import type { SchemaLike } from '../row-sources.js';
import type { AnyValue } from '../row-types.js';
import type { SparkSession } from '../session.js';
import { type RddPlan, elementsOf } from './plan.js';

/** A lazy sequence of JavaScript values. It streams, so a text file need not fit in memory. */
export class RDD<Element = AnyValue> {
  readonly #session: SparkSession;
  readonly #plan: RddPlan;

  /** @internal */
  constructor(session: SparkSession, plan: RddPlan) {
    this.#session = session;
    this.#plan = plan;
  }

  /** @internal */
  elements(): AsyncIterable<Iterable<Element>> {
    return elementsOf(this.#plan, this.#session.runtime) as AsyncIterable<Iterable<Element>>;
  }

  #step<Result>(kind: 'map' | 'flatMap' | 'filter', fn: (element: Element) => unknown): RDD<Result> {
    return new RDD(this.#session, { kind, input: this.#plan, fn: checkedFunction(fn, kind) });
  }

  /** The result of `fn` for each element. */
  map<Result>(fn: (element: Element) => Result): RDD<Result> {
    return this.#step('map', fn);
  }

  /** All the elements that `fn` gives for each element. */
  flatMap<Result>(fn: (element: Element) => Iterable<Result>): RDD<Result> {
    return this.#step('flatMap', fn);
  }

  /** The elements for which `fn` is true. */
  filter<Kept extends Element>(fn: (element: Element) => element is Kept): RDD<Kept>;
  filter(fn: (element: Element) => unknown): RDD<Element>;
  filter(fn: (element: Element) => unknown): RDD<Element> {
    return this.#step('filter', fn);
  }

  /** A DataFrame of the elements, which are objects or arrays. Without a schema, one is inferred from the first rows. */
  toDF(schema?: SchemaLike): DataFrame {
    return this.#session.createDataFrame(this, schema);
  }

  /** The first `count` elements. No more are computed. */
  async take(count: number): Promise<Element[]> {
    const taken: Element[] = [];
    if (checkedCount(count, 'The count of take') === 0) return taken;
    for await (const elements of this.elements()) {
      for (const element of elements) if (taken.push(element) === count) return taken;
    }
    return taken;
  }

  /** Every element. */
  collect(): Promise<Element[]> {
    return this.take(Number.MAX_SAFE_INTEGER);
  }

  /** The first element. An empty RDD is an error. */
  async first(): Promise<Element> {
    const taken = await this.take(1);
    if (taken.length === 0) throw illegalArgument('The RDD is empty, so it has no first element.');
    return taken[0];
  }

  /** The number of elements. */
  async count(): Promise<number> {
    let count = 0;
    for await (const elements of this.elements()) {
      for (const iterator = elements[Symbol.iterator](); !iterator.next().done;) count++;
    }
    return count;
  }

  /** @internal */
  [inspect.custom](): string {
    return `RDD (${this.#plan.kind}). It is lazy: take(n) gives its first elements.`;
  }
}
