import { inspect } from 'node:util';
import { illegalArgument } from '../plan/errors.js';
import { describeValue } from '../plan/values/from-user.js';
import type { SettingValue } from './conf.js';
import { SparkContext } from './context.js';
import type { DataFrame } from './data-frame.js';
import type { SparkSession } from './session.js';

/** The older way in to Spark SQL. A notebook has one ready, as `sqlContext`. */
export class SQLContext {
  /** The session behind it. */
  readonly sparkSession: SparkSession;
  /** A DataFrame from an array, an RDD or a Danfo frame. */
  readonly createDataFrame: SparkSession['createDataFrame'];
  /** Runs Spark SQL. */
  readonly sql: SparkSession['sql'];
  /** The DataFrame of a view or a table. */
  readonly table: SparkSession['table'];
  /** A DataFrame of whole numbers, in the column `id`. */
  readonly range: SparkSession['range'];

  /** Wraps a context's session. */
  constructor(context: SparkContext) {
    if (!(context instanceof SparkContext))
      throw illegalArgument(`SQLContext takes a SparkContext, not ${describeValue(context)}.`);
    const session = (this.sparkSession = context.session);
    this.createDataFrame = session.createDataFrame.bind(session);
    this.sql = session.sql.bind(session);
    this.table = session.table.bind(session);
    this.range = session.range.bind(session);
  }

  /** Reads files. */
  get read(): SparkSession['read'] {
    return this.sparkSession.read;
  }

  /** Makes JavaScript functions callable from SQL. */
  get udf(): SparkSession['udf'] {
    return this.sparkSession.udf;
  }

  /** Removes a temporary view. */
  dropTempTable(name: string): void {
    this.sparkSession.catalog.dropTempView(name);
  }

  /** The names of the views and tables. */
  async tableNames(): Promise<string[]> {
    return (await this.sparkSession.catalog.listTables()).map(({ name }) => name);
  }

  /** Makes a DataFrame a temporary view. */
  registerDataFrameAsTable(frame: DataFrame, name: string): void {
    frame.createOrReplaceTempView(name);
  }

  /** Sets a setting. */
  setConf(key: string, value: SettingValue): void {
    this.sparkSession.conf.set(key, value);
  }

  /** A setting's value, or `defaultValue` when it has none. */
  getConf(key: string, defaultValue?: string): string | undefined {
    return this.sparkSession.conf.get(key, defaultValue);
  }

  /** @internal */
  [inspect.custom](): string {
    return 'SQLContext';
  }
}
