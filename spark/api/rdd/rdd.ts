import { inspect } from 'node:util';
import { illegalArgument, notOnCluster, unsupported } from '../../plan/errors.js';
import { Random, poisson, randomSeed } from '../../plan/random.js';
import type { RowSource } from '../../plan/relation.js';
import { describeValue } from '../../plan/values/from-user.js';
import { checkedCount, checkedFunction, checkedText, namedArguments } from '../arguments.js';
import type { DataFrame } from '../data-frame.js';
import { elementsAsRows, fetchElements } from '../cluster/rdd-stages.js';
import { type SchemaLike, streamSource } from '../row-sources.js';
import type { AnyValue } from '../row-types.js';
import type { SparkSession } from '../session.js';
import { asPair, compareKeys } from './keys.js';
import { type Elements, checkedResult, toArray, visitAll } from './elements.js';
import { lineOf } from './lines.js';
import { type RddPlan, type Shuffle, elementsOf, partitionsOf, setCached } from './plan.js';
import { saveAsTextFile } from './save.js';
import { cogrouped, combined, distinct, firstInOrder, joinedPairs, numbered, sorted, sortedBy } from './shuffles.js';

/** The key and the value of a pair. TypeScript types `[word, 1]` as a plain array, whose two sides it cannot tell apart. */
type KeyOf<Element> = Element extends readonly [infer Key, unknown] ? Key : AnyValue;
type ValueOf<Element> = Element extends readonly [unknown, infer Value] ? Value : AnyValue;
type Pairs<Element, Value> = RDD<[KeyOf<Element>, Value]>;
type Direction = boolean | { ascending: boolean };

/** A cluster sends this many elements for a schema to be inferred from. */
const SAMPLED_ELEMENTS = 1000;

const itself = <Element>(element: Element): Element => element;

function isAscending(direction: Direction | undefined): boolean {
  return namedArguments<{ ascending: boolean }>('sortBy', ['ascending'], [direction]).ascending ?? true;
}

/** A lazy sequence of JavaScript values. It streams, so a text file need not fit in memory. A pair is `[key, value]`. */
export class RDD<Element = AnyValue> {
  readonly #session: SparkSession;
  readonly #plan: RddPlan;

  /** @internal */
  constructor(session: SparkSession, plan: RddPlan) {
    this.#session = session;
    this.#plan = plan;
  }

  /** @internal At least the first `limit` of them. */
  elements(limit?: number): AsyncIterable<Iterable<Element>> {
    const { runtime } = this.#session;
    return (
      runtime.isCluster ? fetchElements(this.#plan, runtime, limit) : elementsOf(this.#plan, runtime)
    ) as AsyncIterable<Iterable<Element>>;
  }

  /** @internal */
  asRows(schema: SchemaLike | undefined): RowSource {
    const { runtime } = this.#session;
    return streamSource(
      () => this.elements(SAMPLED_ELEMENTS),
      schema,
      (reader) => elementsAsRows(this.#plan, reader, runtime),
    );
  }

  #step(kind: 'map' | 'flatMap' | 'filter', fn: (element: Element) => unknown): RDD {
    return new RDD(this.#session, { kind, input: this.#plan, fn: checkedFunction(fn, kind) });
  }

  #planOf(other: RDD, method: string): RddPlan {
    if (!(other instanceof RDD)) throw illegalArgument(`${method} takes an RDD, not ${describeValue(other)}.`);
    return other.#plan;
  }

  #shuffle(
    name: string,
    run: (...inputs: Elements<AnyValue>[]) => Elements,
    how: Pick<Shuffle, 'by' | 'distribution'> = {},
  ): RDD {
    return new RDD(this.#session, { kind: 'shuffle', name, run, inputs: [this.#plan], ...how });
  }

  #combine(name: string, start: (value: AnyValue) => unknown, add: (total: AnyValue, value: AnyValue) => unknown): RDD {
    checkedFunction(add, name);
    const run = async function* (source: Elements): AsyncGenerator<Iterable<unknown>> {
      yield (await combined(source, name, start, add)).entries();
    };
    return this.#shuffle(name, run, { by: 'key' });
  }

  #cogroup(name: string, other: RDD): RDD<[AnyValue, AnyValue[][]]> {
    const inputs = [this.#plan, this.#planOf(other, name)];
    return new RDD(this.#session, {
      kind: 'shuffle',
      name,
      inputs,
      by: 'key',
      run: (...sources) => cogrouped(name, ...sources),
    });
  }

  /** On a cluster each partition picks its own first, so that no more are fetched. */
  #firstInOrder(count: number, keyOf: (element: Element) => unknown, ascending: boolean): Promise<Element[]> {
    checkedCount(count, 'The count');
    const candidates = this.#session.runtime.isCluster
      ? this.mapPartitions((elements) => sortedBy([...elements], keyOf, ascending).slice(0, count))
      : this;
    return firstInOrder(candidates.elements(), count, keyOf, ascending);
  }

  #join(name: string, other: RDD, keepsLeft: boolean, keepsRight: boolean): RDD {
    return this.#cogroup(name, other).flatMap((group) => joinedPairs(group, keepsLeft, keepsRight));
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

  /** All the elements that `fn` gives for each partition. A partition is held in memory meanwhile. */
  mapPartitions<Result>(fn: (elements: IterableIterator<Element>) => Iterable<Result>): RDD<Result> {
    checkedFunction(fn, 'mapPartitions');
    return this.mapPartitionsWithIndex((_, elements) => fn(elements));
  }

  /** As `mapPartitions`, with each partition's number from 0. */
  mapPartitionsWithIndex<Result>(
    fn: (index: number, elements: IterableIterator<Element>) => Iterable<Result>,
  ): RDD<Result> {
    return new RDD(this.#session, {
      kind: 'mapPartitions',
      input: this.#plan,
      fn: checkedFunction(fn, 'mapPartitionsWithIndex'),
    });
  }

  /** Each partition as one array. */
  glom(): RDD<Element[]> {
    return this.mapPartitions((elements) => [[...elements]]);
  }

  /** Each different element, once. Arrays and objects are equal by value. */
  distinct(): RDD<Element> {
    return this.#shuffle('distinct', distinct, { by: 'element' });
  }

  /** The elements of both. */
  union<Other>(other: RDD<Other>): RDD<Element | Other> {
    return new RDD(this.#session, { kind: 'union', inputs: [this.#plan, this.#planOf(other, 'union')] });
  }

  /** The different elements that are in both. */
  intersection(other: RDD<Element>): RDD<Element> {
    return this.keyBy(itself)
      .#cogroup('intersection', other.keyBy(itself))
      .flatMap(([key, sides]) => (sides.every(({ length }) => length > 0) ? [key] : []));
  }

  /** The elements that the other lacks. */
  subtract(other: RDD<Element>): RDD<Element> {
    return this.keyBy(itself).subtractByKey(other.keyBy(itself)).values();
  }

  /** Every element paired with every element of the other. */
  cartesian<Other>(other: RDD<Other>): RDD<[Element, Other]> {
    return this.keyBy(() => 0)
      .join(other.keyBy(() => 0))
      .values();
  }

  /** A random share of the elements. The same seed picks the same ones. */
  sample(withReplacement: boolean, fraction: number, seed = randomSeed()): RDD<Element> {
    if (!(fraction >= 0 && (withReplacement || fraction <= 1)))
      throw illegalArgument(`The fraction of a sample must be from 0 to 1, not ${describeValue(fraction)}.`);
    return this.#shuffle('sample', (source) => {
      const random = new Random(seed);
      return numbered(source, (element) =>
        new Array<unknown>(withReplacement ? poisson(fraction, random.next()) : Number(random.next() < fraction)).fill(
          element,
        ),
      );
    });
  }

  /** The elements in the order of their keys: numbers, text, dates, or arrays of them. */
  sortBy(keyOf: (element: Element) => unknown, ascending?: Direction): RDD<Element> {
    const [key, direction] = [checkedFunction(keyOf, 'sortBy'), isAscending(ascending)];
    return this.#shuffle('sortBy', (source) => sorted(source, key, direction));
  }

  /** Each element paired with its position, from 0. */
  zipWithIndex(): RDD<[Element, number]> {
    return this.#shuffle('zipWithIndex', (source) => numbered(source, (element, index) => [[element, index]]));
  }

  /** Each element as the value of a pair, with `keyOf` it for the key. */
  keyBy<Key>(keyOf: (element: Element) => Key): RDD<[Key, Element]> {
    return this.map((element) => [keyOf(element), element]);
  }

  /** Each key paired with an array of the elements that have it. */
  groupBy<Key>(keyOf: (element: Element) => Key): RDD<[Key, Element[]]> {
    return this.keyBy(keyOf).groupByKey();
  }

  /** The keys of the pairs. */
  keys(): RDD<KeyOf<Element>> {
    return this.#step('map', (element) => asPair(element, 'keys')[0]);
  }

  /** The values of the pairs. */
  values(): RDD<ValueOf<Element>> {
    return this.#step('map', (element) => asPair(element, 'values')[1]);
  }

  /** The pairs, with `fn` applied to each value. */
  mapValues<Result>(fn: (value: ValueOf<Element>) => Result): Pairs<Element, Result> {
    return this.flatMapValues((value) => [fn(value)]);
  }

  /** A pair for each element that `fn` gives for each value. */
  flatMapValues<Result>(fn: (value: ValueOf<Element>) => Iterable<Result>): Pairs<Element, Result> {
    return this.#step('flatMap', (element) => {
      const [key, value] = asPair(element, 'mapValues');
      return Array.from(fn(value as ValueOf<Element>), (result) => [key, result]);
    });
  }

  /** One pair for each key, with its values merged by `fn`. */
  reduceByKey(
    fn: (left: ValueOf<Element>, right: ValueOf<Element>) => ValueOf<Element>,
  ): Pairs<Element, ValueOf<Element>> {
    return this.#combine('reduceByKey', itself, fn);
  }

  /** Each key paired with an array of its values. */
  groupByKey(): Pairs<Element, ValueOf<Element>[]> {
    return this.#shuffle('groupByKey', (source) => cogrouped('groupByKey', source), { by: 'key' }).mapValues(
      ([values]) => values,
    );
  }

  /** One pair for each key, with its values merged by `fn` into a copy of `zero`. */
  foldByKey(
    zero: ValueOf<Element>,
    fn: (total: ValueOf<Element>, value: ValueOf<Element>) => ValueOf<Element>,
  ): Pairs<Element, ValueOf<Element>> {
    return this.aggregateByKey(zero, fn, fn);
  }

  /** One pair for each key, with its values added to a copy of `zero`. `merge` joins the totals of a cluster's partitions. */
  aggregateByKey<Total>(
    zero: Total,
    add: (total: Total, value: ValueOf<Element>) => Total,
    merge: (left: Total, right: Total) => Total,
  ): Pairs<Element, Total> {
    return this.combineByKey((value) => add(structuredClone(zero), value), add, merge);
  }

  /** One pair for each key: `start` makes a total of its first value, and `add` adds each other. */
  combineByKey<Total>(
    start: (value: ValueOf<Element>) => Total,
    add: (total: Total, value: ValueOf<Element>) => Total,
    merge: (left: Total, right: Total) => Total,
  ): Pairs<Element, Total> {
    checkedFunction(merge, 'combineByKey');
    return this.#combine('combineByKey', start, add);
  }

  /** The pairs in the order of their keys. */
  sortByKey(ascending?: Direction): RDD<Element> {
    return this.sortBy((element) => asPair(element, 'sortByKey')[0], ascending);
  }

  /** The pairs whose keys the other lacks. */
  subtractByKey(other: RDD): RDD<Element> {
    return this.#cogroup('subtractByKey', other).#step('flatMap', ([key, [own, others]]) =>
      others.length > 0 ? [] : own.map((value) => [key, value]),
    );
  }

  /** Each key of either, paired with an array of its values in each. */
  cogroup<Other>(other: RDD<Other>): Pairs<Element, [ValueOf<Element>[], ValueOf<Other>[]]> {
    return this.#cogroup('cogroup', other) as RDD;
  }

  /** `[key, [value, otherValue]]` for each two pairs with one key. */
  join<Other>(other: RDD<Other>): Pairs<Element, [ValueOf<Element>, ValueOf<Other>]> {
    return this.#join('join', other, false, false);
  }

  /** As `join`, with a null where the other lacks a key. */
  leftOuterJoin<Other>(other: RDD<Other>): Pairs<Element, [ValueOf<Element>, ValueOf<Other> | null]> {
    return this.#join('leftOuterJoin', other, true, false);
  }

  /** As `join`, with a null where this one lacks a key. */
  rightOuterJoin<Other>(other: RDD<Other>): Pairs<Element, [ValueOf<Element> | null, ValueOf<Other>]> {
    return this.#join('rightOuterJoin', other, false, true);
  }

  /** As `join`, with a null where either lacks a key. */
  fullOuterJoin<Other>(other: RDD<Other>): Pairs<Element, [ValueOf<Element> | null, ValueOf<Other> | null]> {
    return this.#join('fullOuterJoin', other, true, true);
  }

  /** The same elements in `count` partitions. The embedded engine makes one. */
  repartition(count: number): RDD<Element> {
    return this.#shuffle('repartition', itself, {
      distribution: { how: 'repartition', count: checkedCount(count, 'The number of partitions') },
    });
  }

  /** The same elements in at most `count` partitions. The embedded engine makes one. */
  coalesce(count: number): RDD<Element> {
    return this.#shuffle('coalesce', itself, {
      distribution: { how: 'coalesce', count: checkedCount(count, 'The number of partitions') },
    });
  }

  /** Keeps the elements in memory once an action has computed them. */
  cache(): this {
    setCached(this.#plan, true);
    return this;
  }

  /** The same as `cache`. */
  persist(): this {
    return this.cache();
  }

  /** Frees the elements that `cache` kept. */
  unpersist(): this {
    setCached(this.#plan, false);
    return this;
  }

  /** A DataFrame of the elements, which are objects or arrays. Without a schema, one is inferred from the first rows. */
  toDF(schema?: SchemaLike): DataFrame {
    return this.#session.createDataFrame(this, schema);
  }

  /** The number of partitions. */
  async getNumPartitions(): Promise<number> {
    if (this.#session.runtime.isCluster)
      throw notOnCluster('getNumPartitions', 'Count the values of F.spark_partition_id() in a DataFrame.');
    return (await partitionsOf(this.#plan, this.#session.runtime)).length;
  }

  /** Every element. */
  collect(): Promise<Element[]> {
    return toArray(this.elements());
  }

  /** The first `count` elements. No more are computed. */
  async take(count: number): Promise<Element[]> {
    return toArray(this.elements(checkedCount(count, 'The count of take')), count);
  }

  /** The first element. An empty RDD is an error. */
  async first(): Promise<Element> {
    const taken = await this.take(1);
    if (taken.length === 0) throw illegalArgument('The RDD is empty, so it has no first element.');
    return taken[0];
  }

  /** Whether there is no element. */
  async isEmpty(): Promise<boolean> {
    return (await this.take(1)).length === 0;
  }

  /** The `count` least elements, or those with the least keys. */
  async takeOrdered(count: number, keyOf: (element: Element) => unknown = itself): Promise<Element[]> {
    return this.#firstInOrder(count, keyOf, true);
  }

  /** The `count` greatest elements, or those with the greatest keys. */
  async top(count: number, keyOf: (element: Element) => unknown = itself): Promise<Element[]> {
    return this.#firstInOrder(count, keyOf, false);
  }

  /** The elements one by one, for `for await`. */
  async *toLocalIterator(): AsyncGenerator<Element> {
    for await (const elements of this.elements()) yield* elements;
  }

  /** Calls a function with each element. */
  foreach(fn: (element: Element) => void): Promise<void> {
    return visitAll(
      this.map(fn)
        .filter(() => false)
        .elements(),
      () => true,
    );
  }

  /** Calls a function with the elements of each partition. */
  async foreachPartition(fn: (elements: IterableIterator<Element>) => void): Promise<void> {
    checkedFunction(fn, 'foreachPartition');
    await this.mapPartitions((elements) => (checkedResult(fn(elements), 'foreachPartition', false), [])).collect();
  }

  /** Adds each element to a copy of `zero`. `merge` joins the totals of a cluster's partitions. */
  async aggregate<Total>(
    zero: Total,
    add: (total: Total, element: Element) => Total,
    merge?: (left: Total, right: Total) => Total,
  ): Promise<Total> {
    let total = structuredClone(zero);
    if (!this.#session.runtime.isCluster) {
      await visitAll(this.elements(), (element) => void (total = add(total, element)));
      return total;
    }
    checkedFunction(merge!, 'aggregate');
    const parts = this.mapPartitions((elements) => [
      [...elements].reduce((sum, element) => add(sum, element), structuredClone(zero)),
    ]);
    const totals = await parts.collect();
    return totals.length > 0 ? totals.reduce((left, right) => merge!(left, right)) : total;
  }

  /** Merges the elements into a copy of `zero`. */
  fold(zero: Element, fn: (total: Element, element: Element) => Element): Promise<Element> {
    return this.aggregate(zero, fn, fn);
  }

  /** Merges the elements into one. An empty RDD is an error. */
  async reduce(fn: (left: Element, right: Element) => Element): Promise<Element> {
    const add = (total: Element[], element: Element): Element[] => [total.length > 0 ? fn(total[0], element) : element];
    const totals = await this.aggregate<Element[]>([], add, (left, right) => right.reduce(add, left));
    if (totals.length === 0) throw illegalArgument('The RDD is empty, so there is nothing to reduce.');
    return totals[0];
  }

  /** The number of elements. */
  count(): Promise<number> {
    return this.map(() => 1).fold(0, (left, right) => left + right);
  }

  /** The sum of the elements, which must be numbers. */
  async sum(): Promise<number> {
    return (await this.#totals('sum')).sum;
  }

  /** The mean of the elements, which must be numbers. */
  async mean(): Promise<number> {
    const { sum, count } = await this.#totals('mean');
    return sum / count;
  }

  /** The least element, or the one with the least key. */
  min(keyOf: (element: Element) => unknown = itself): Promise<Element> {
    return this.reduce((left, right) => (compareKeys(keyOf(right), keyOf(left)) < 0 ? right : left));
  }

  /** The greatest element, or the one with the greatest key. */
  max(keyOf: (element: Element) => unknown = itself): Promise<Element> {
    return this.reduce((left, right) => (compareKeys(keyOf(right), keyOf(left)) > 0 ? right : left));
  }

  /** How often each element occurs. */
  countByValue(): Promise<Map<Element, number>> {
    return this.keyBy(itself).countByKey();
  }

  /** How many pairs each key has. */
  countByKey(): Promise<Map<KeyOf<Element>, number>> {
    return this.#combine(
      'countByKey',
      () => 1,
      (count: number) => count + 1,
    ).collectAsMap();
  }

  /** The pairs, as a Map. Of several with one key, the last counts. */
  async collectAsMap(): Promise<Map<KeyOf<Element>, ValueOf<Element>>> {
    return new Map(await this.#combine('collectAsMap', itself, (_, value) => value).collect());
  }

  /** The values of the pairs that have this key. */
  async lookup(key: KeyOf<Element>): Promise<ValueOf<Element>[]> {
    return (await this.join(this.#session.sparkContext.parallelize([[key, null]]))
      .values()
      .keys()
      .collect()) as ValueOf<Element>[];
  }

  /** Writes a line for each element into a new folder, a file for each partition. An object or an array is written as JSON. */
  async saveAsTextFile(path: string, compressionCodecClass?: string): Promise<void> {
    if (compressionCodecClass !== undefined && !/gzip/i.test(compressionCodecClass))
      throw unsupported('any compression of text but gzip');
    if (this.#session.runtime.isCluster)
      return this.map(lineOf)
        .toDF('string')
        .write.text(path, { compression: compressionCodecClass ? 'gzip' : 'none' });
    await saveAsTextFile(
      this.#plan,
      checkedText(path, 'The path'),
      compressionCodecClass !== undefined,
      this.#session.runtime,
    );
  }

  #totals(method: string): Promise<{ sum: number; count: number }> {
    return this.aggregate(
      { sum: 0, count: 0 },
      ({ sum, count }, element) => {
        if (typeof element !== 'number')
          throw illegalArgument(`${method} needs numbers, not ${describeValue(element)}.`);
        return { sum: sum + element, count: count + 1 };
      },
      (left, right) => ({ sum: left.sum + right.sum, count: left.count + right.count }),
    );
  }

  /** @internal */
  [inspect.custom](): string {
    return 'RDD. It is lazy: take(n) gives its first elements.';
  }
}
