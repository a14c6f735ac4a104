import { SparkError } from '../plan/errors.js';

const STREAMING = 'It has no streaming.';
const WITH_JAVASCRIPT = 'Use F.udf, or the methods of rdd.';
const IN_SQL = 'On a cluster, use spark.sql.';
const BUCKETS = 'Use partitionBy.';
const WITH_TEXT = 'Use saveAsTextFile, or toDF().write.';
const WITH_READER = 'Use textFile, or spark.read.';
const WITH_IMPORT = 'A function takes along what it uses.';

/** PySpark's members that typespark lacks, by class, each with what to use in its place. */
const MISSING: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  DataFrame: {
    toPandas: 'Use toDanfo().',
    toArrow: 'Use collect() or toDanfo().',
    pandas_api: 'Use toDanfo().',
    plot: 'Use plot.bar(df, { x, y }) and its kin.',
    mapInPandas: WITH_JAVASCRIPT,
    mapInArrow: WITH_JAVASCRIPT,
    observe: 'Use agg.',
    writeTo: 'Use write.saveAsTable or write.insertInto.',
    mergeInto: IN_SQL,
    metadataColumn: 'Use F.input_file_name().',
    writeStream: STREAMING,
    withWatermark: STREAMING,
    dropDuplicatesWithinWatermark: STREAMING,
  },
  GroupedData: {
    apply: WITH_JAVASCRIPT,
    applyInPandas: WITH_JAVASCRIPT,
    applyInArrow: WITH_JAVASCRIPT,
    cogroup: 'Use join, or rdd.cogroup.',
  },
  DataFrameWriter: { bucketBy: BUCKETS, clusterBy: BUCKETS, sortBy: 'Use sortWithinPartitions before write.' },
  RDD: {
    treeReduce: 'Use reduce.',
    treeAggregate: 'Use aggregate.',
    reduceByKeyLocally: 'Use reduceByKey and collectAsMap.',
    countApprox: 'Use count.',
    countApproxDistinct: 'Use distinct and count.',
    partitionBy: 'Use groupByKey, or repartition.',
    repartitionAndSortWithinPartitions: 'Use sortByKey.',
    checkpoint: 'Use cache.',
    localCheckpoint: 'Use cache.',
    saveAsPickleFile: WITH_TEXT,
    saveAsSequenceFile: WITH_TEXT,
  },
  SparkContext: {
    addFile: WITH_IMPORT,
    addPyFile: WITH_IMPORT,
    binaryFiles: "Read the bytes with Node's fs.",
    pickleFile: WITH_READER,
    sequenceFile: WITH_READER,
    hadoopFile: WITH_READER,
  },
  SparkSession: { readStream: STREAMING, streams: STREAMING, tvf: 'Call the function in spark.sql.' },
  Catalog: {
    createTable: 'Use CREATE TABLE in spark.sql, or write.saveAsTable.',
    createDatabase: IN_SQL,
    dropDatabase: IN_SQL,
    recoverPartitions: IN_SQL,
    registerFunction: 'Use spark.udf.register.',
  },
};

/** PySpark reads these, and does not call them. */
const PROPERTIES = ['plot', 'writeStream', 'readStream', 'streams', 'tvf'];

/** What to say of a member that PySpark's class of this name has, and ours lacks. */
export function missingMemberAdvice(className: string, member: string): string | undefined {
  if (!Object.hasOwn(MISSING, className) || !Object.hasOwn(MISSING[className], member)) return undefined;
  return `typespark has no ${className}.${member}. ${MISSING[className][member]}`;
}

/** Makes those members say so, in place of "is not a function". They stay out of the class's type. */
export function refuseMissingMembers(name: string, prototype: object): void {
  for (const member of Object.keys(MISSING[name])) {
    const refuse = (): never => {
      throw new SparkError('UNSUPPORTED_FEATURE', missingMemberAdvice(name, member)!);
    };
    Object.defineProperty(
      prototype,
      member,
      PROPERTIES.includes(member) ? { get: refuse } : { value: refuse, writable: true },
    );
  }
}
