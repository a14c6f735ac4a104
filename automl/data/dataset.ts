import type { LocalFrame } from '../../display/danfo/danfo.js';
import { type DataFrame, SparkSession } from '../../spark/index.js';
import { checkKeys } from '../options.js';

type Paths = string | readonly string[];

/** Files of rows. They are read each time that they are needed. */
export class TabularDataset {
  readonly #read: (spark: SparkSession) => DataFrame;

  /** @internal */
  constructor(read: (spark: SparkSession) => DataFrame) {
    this.#read = read;
  }

  /** The rows as a lazy DataFrame of the active session. */
  toSparkDataFrame(): DataFrame {
    return this.#read(SparkSession.builder.getOrCreate());
  }

  /** The rows as a local frame. */
  toDanfo(): Promise<LocalFrame> {
    return this.toSparkDataFrame().toDanfo();
  }

  /** A dataset without these columns. */
  dropColumns(columns: string | readonly string[]): TabularDataset {
    return new TabularDataset((spark) => this.#read(spark).drop(...[columns].flat()));
  }

  /** A dataset of the first rows. */
  take(count: number): TabularDataset {
    return new TabularDataset((spark) => this.#read(spark).limit(count));
  }
}

export interface DelimitedOptions {
  /** The default is to detect it. */
  separator?: string;
  /** Whether the first row names the columns. The default is true. */
  header?: boolean;
  /** The default is to detect it. */
  encoding?: string;
  /** With false, every column is text. */
  inferColumnTypes?: boolean;
}

function listOf(paths: Paths): string[] {
  const list = [paths].flat();
  if (list.length === 0 || list.some((path) => typeof path !== 'string'))
    throw new TypeError("A dataset takes a path or a list of paths, such as datastore.path('train.csv').");
  return list;
}

function fileDataset(format: string, paths: Paths, options: Record<string, string | boolean> = {}): TabularDataset {
  const list = listOf(paths);
  return new TabularDataset((spark) => spark.read.format(format).options(options).load(list));
}

/** Makes datasets from files, in a datastore or anywhere that `spark.read` reaches. */
export const Dataset = {
  /** Datasets of rows and columns. */
  Tabular: {
    /** CSV files with a header. Types are inferred, and a time with no zone is read as UTC. */
    fromDelimitedFiles(paths: Paths, options: DelimitedOptions = {}): TabularDataset {
      checkKeys('fromDelimitedFiles', options, ['separator', 'header', 'encoding', 'inferColumnTypes']);
      const { separator: sep, header = true, encoding, inferColumnTypes: inferSchema = true } = options;
      const given = { ...(sep && { sep }), ...(encoding && { encoding }) };
      return fileDataset('csv', paths, { header, inferSchema, timeZone: 'UTC', ...given });
    },
    /** Parquet files or folders. */
    fromParquetFiles: (paths: Paths): TabularDataset => fileDataset('parquet', paths),
    /** Files with a JSON object on each line. */
    fromJsonLinesFiles: (paths: Paths): TabularDataset => fileDataset('json', paths),
  },
};
