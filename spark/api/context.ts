import { inspect } from 'node:util';
import { illegalArgument, notOnCluster } from '../plan/errors.js';
import { APP_NAME, MASTER } from '../plan/settings.js';
import { describeValue } from '../plan/values/from-user.js';
import { Notices } from '../storage/notices.js';
import { Accumulator } from './accumulator.js';
import { checkedArray, checkedCount, checkedText, namedArguments } from './arguments.js';
import { SparkConf } from './conf.js';
import { refuseMissingMembers } from './missing-members.js';
import { RDD } from './rdd/rdd.js';
import { SparkSession } from './session.js';

const LOG_LEVELS = ['ALL', 'TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL', 'OFF'];

interface ContextOptions {
  master?: string;
  appName?: string;
  conf?: SparkConf;
}

function startSession(args: readonly unknown[]): SparkSession {
  const named = args.map((arg) => (arg instanceof SparkConf ? { conf: arg } : arg));
  const {
    master,
    appName,
    conf = new SparkConf(),
  } = namedArguments<ContextOptions>('SparkContext', ['master', 'appName', 'conf'], named);
  const builder = SparkSession.builder.config(conf);
  if (master !== undefined) builder.master(master);
  if (appName !== undefined) builder.appName(appName);
  return builder.create();
}

/** Makes RDDs. A notebook has one ready, as `sc`. */
export class SparkContext {
  /** How many partitions `parallelize` makes when it is not told. */
  readonly defaultParallelism: number = 1;
  /** @internal */
  readonly session: SparkSession;

  /** Starts a session of its own, which becomes the active one. */
  constructor(options?: SparkConf | ContextOptions);
  constructor(master: string, appName?: string, conf?: SparkConf | ContextOptions);
  /** @internal */
  constructor(session: SparkSession);
  constructor(...args: unknown[]) {
    this.session = args[0] instanceof SparkSession ? args[0] : startSession(args);
    this.session.adoptContext(this);
  }

  /** The active session's context. A session is started if there is none. */
  static getOrCreate(conf = new SparkConf()): SparkContext {
    return SparkSession.builder.config(conf).getOrCreate().sparkContext;
  }

  /** The application's name. */
  get appName(): string {
    return this.session.conf.get(APP_NAME);
  }

  /** Where work runs, such as `local[*]`. */
  get master(): string {
    return this.session.conf.get(MASTER);
  }

  /** The version of Spark whose answers this context gives. */
  get version(): string {
    return this.session.version;
  }

  /** A copy of the settings that were set. */
  getConf(): SparkConf {
    return new SparkConf()
      .setMaster(this.master)
      .setAppName(this.appName)
      .setAll(this.session.runtime.settings.entries());
  }

  /** The lines of a file, a folder's files or a glob's matches. `wasb:///` is the storage root. */
  textFile(path: string, minPartitions?: number): RDD<string>;
  textFile(path: string): RDD<string> {
    return new RDD(this.session, {
      kind: 'textFile',
      path: checkedText(path, 'The path of textFile'),
      notices: new Notices(),
    });
  }

  /** An RDD of these elements, in `numSlices` partitions. */
  parallelize<Element>(elements: Iterable<Element>, numSlices?: number | { numSlices: number }): RDD<Element> {
    if (!(Symbol.iterator in Object(elements)))
      throw illegalArgument(`parallelize takes an array, not ${describeValue(elements)}.`);
    const { numSlices: given = this.defaultParallelism } = namedArguments<{ numSlices: number }>(
      'parallelize',
      ['numSlices'],
      [numSlices],
    );
    const count = Math.max(1, checkedCount(given, 'numSlices'));
    const all = [...elements];
    const edge = (slice: number): number => Math.floor((slice * all.length) / count);
    return new RDD(this.session, {
      kind: 'parallelize',
      slices: Array.from({ length: count }, (_, slice) => all.slice(edge(slice), edge(slice + 1))),
    });
  }

  /** An RDD of each file's URL and its whole text. */
  wholeTextFiles(path: string): RDD<[path: string, text: string]> {
    return new RDD(this.session, {
      kind: 'wholeTextFiles',
      path: checkedText(path, 'The path of wholeTextFiles'),
      notices: new Notices(),
    });
  }

  /** An RDD of the whole numbers from `start` up to but not including `end`. With one argument, from 0. */
  range(start: number, end?: number, step?: number): RDD<number> {
    return this.session.range(start, end, step).rdd.map(({ id }) => id);
  }

  /** An RDD with no elements. */
  emptyRDD<Element = never>(): RDD<Element> {
    return this.parallelize([]);
  }

  /** An RDD of the elements of all of these. */
  union<Element>(rdds: readonly RDD<Element>[]): RDD<Element> {
    return checkedArray(rdds, 'The argument of union').reduce((all, next) => all.union(next), this.emptyRDD<Element>());
  }

  /** A value for functions to read as `.value`. On the embedded engine they can read any variable. */
  broadcast<Value>(value: Value): { readonly value: Value } {
    return { value };
  }

  /** A total that functions add to: of numbers, or of whatever `merge` adds. A cluster has none. */
  accumulator(start: number): Accumulator;
  accumulator<Total>(start: Total, merge: (total: Total, term: Total) => Total): Accumulator<Total>;
  accumulator<Total>(start: Total, merge?: (total: Total, term: Total) => Total): Accumulator<Total> {
    if (this.session.runtime.isCluster) throw notOnCluster('accumulators', 'Use count, sum or aggregate.');
    return new Accumulator(start, merge);
  }

  /** Has no effect: the embedded engine has no log, and a cluster's is its own. */
  setLogLevel(level: string): void {
    if (!LOG_LEVELS.includes(checkedText(level, 'A log level').toUpperCase()))
      throw illegalArgument(`There is no log level ${JSON.stringify(level)}. There are ${LOG_LEVELS.join(', ')}.`);
  }

  /** Has no effect: `checkpoint` keeps rows as `cache` does, and needs no folder. */
  setCheckpointDir(path: string): void {
    checkedText(path, 'The path of setCheckpointDir');
  }

  /** Stops the session, and frees what it holds. */
  stop(): Promise<void> {
    return this.session.stop();
  }

  /** @internal */
  [inspect.custom](): string {
    return `SparkContext (master ${this.master}, app ${this.appName})`;
  }
}

refuseMissingMembers('SparkContext', SparkContext.prototype);
