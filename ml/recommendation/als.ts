import { counted } from '../../display/wording.js';
import { checkedCount } from '../../spark/api/arguments.js';
import { type DataFrame, SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias } from '../../spark/plan/expression.js';
import { BOOLEAN, FLOAT, INT, type StructType, arrayOf, field, quoteName, structOf } from '../../spark/plan/types.js';
import type { Value } from '../../spark/plan/values/value.js';
import { borrowingCall } from '../functions.js';
import { NUMBER, asDouble, inputColumn, present } from '../input-columns.js';
import { type LearnedTable, listedTable } from '../learned-table.js';
import { columnsOf, computedFrame } from '../local-frames.js';
import { readNumberColumns } from '../number-columns.js';
import { blocksOf, sharedArray, sharedInts } from '../parallel/shared-memory.js';
import { Work } from '../parallel/work.js';
import { booleanParam, choiceParam, doubleParam, intParam, seedParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { checkpointInterval, clusterIntParam, maxIterParam, predictionCol, storageLevel } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn, checkedFrame } from '../stage.js';
import { checkFinite, checkNumberColumns, scan } from '../training-data.js';
import { type Factors, placeFinder, ratingOf } from './factors.js';
import { fitFactors } from './fit-factors.js';

const MODEL_PARAMS = {
  userCol: stringParam('The column of user ids, which are 32-bit whole numbers.', 'user'),
  itemCol: stringParam('The column of item ids, which are 32-bit whole numbers.', 'item'),
  predictionCol,
  coldStartStrategy: choiceParam('What an unseen user or item gets: NaN, or its row dropped.', ['nan', 'drop'], 'nan'),
  blockSize: clusterIntParam(4096),
};

const PARAMS = {
  ...MODEL_PARAMS,
  ratingCol: stringParam('The column of ratings. With an empty name, each is 1.', 'rating'),
  rank: intParam('The length of each factor.', 10, { least: 1 }),
  maxIter: maxIterParam(10),
  regParam: doubleParam("The strength of the penalty on large factors, for each of a factor's ratings.", 0.1, {
    least: 0,
  }),
  implicitPrefs: booleanParam(
    'Whether a rating tells how sure it is that the user likes the item, as a count of views does.',
    false,
  ),
  alpha: doubleParam('With implicitPrefs, the confidence that each unit of rating adds.', 1, { least: 0 }),
  nonnegative: booleanParam('Whether factors must be 0 or more.', false),
  seed: seedParam(1994790107),
  numUserBlocks: clusterIntParam(10),
  numItemBlocks: clusterIntParam(10),
  checkpointInterval,
  intermediateStorageLevel: storageLevel,
  finalStorageLevel: storageLevel,
};

const FACTOR_ROWS = columnsOf({ id: INT, features: arrayOf(FLOAT, false) });
const FOLDERS = ['userFactors', 'itemFactors'];
const [USERS, ITEMS] = [0, 1];

function checkedId(value: Value, name: string): number {
  const id = present(value as number | null, 'ALS', name);
  if (id === (id | 0)) return id;
  throw illegalArgument(
    `ALS takes ids that are 32-bit whole numbers, but ${quoteName(name)} holds ${id}. Index the column with StringIndexer.`,
  );
}

function idColumns(model: ALSModel, schema: StructType): string[] {
  return [model.getUserCol(), model.getItemCol()].map((name) => inputColumn(model, schema, name, NUMBER).name);
}

function factorRows({ ids, values }: Factors, rank: number): Value[][] {
  return Array.from(ids, (id, place) => [id, Array.from(values.subarray(place * rank, (place + 1) * rank))]);
}

/** The `count` best of the other side, for all of one side or for those in `subset`. */
function recommendations(model: ALSModel, side: number, count: number, subset?: DataFrame): DataFrame {
  const { rank, sides } = model;
  const names = [model.getUserCol(), model.getItemCol()];
  const [own, other, name] = [sides[side], sides[1 - side], names[side]];
  const session = subset?.sparkSession ?? SparkSession.builder.getOrCreate();
  checkedCount(count, side === USERS ? 'numItems' : 'numUsers', 1);
  const schema = async (): Promise<StructType> => {
    if (subset) inputColumn(model, await subset.schema(), name, NUMBER);
    return structOf([
      field(name, INT, false),
      field('recommendations', arrayOf(structOf([field(names[1 - side], INT), field('rating', FLOAT)]))),
    ]);
  };
  return computedFrame(session, schema, async () => {
    const wanted = new Set<Value>();
    if (subset) await scan(subset, [asDouble(name)], ([ids]) => ids.forEach((id) => wanted.add(id)));
    const places = sharedInts([...own.ids.keys()].filter((place) => !subset || wanted.has(own.ids[place])));
    const cost = places.length * other.values.length;
    const inputs = blocksOf(places.length, cost).map((block) => ({ ...block, own, other, places, rank, count }));
    const work = new Work('Recommending', session);
    let done = 0;
    const lists = await work.during(() =>
      work.map('recommendBlock', inputs, cost, () => work.report(++done / inputs.length)),
    );
    return lists.flat().map((list, index) => [own.ids[places[index]], list]);
  });
}

/** A factor for each user and each item. Their dot product predicts a rating. */
export class ALSModel extends withParams(Model, MODEL_PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.recommendation.ALSModel';
  /** The length of each factor. */
  readonly rank: number;
  /** @internal The users, then the items. */
  readonly sides: readonly Factors[];

  /** @internal */
  constructor(rank: number, sides: readonly Factors[]) {
    super();
    this.rank = rank;
    this.sides = sides;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<ALSModel> {
    const rank = source.metadata.rank as number;
    const read = async (folder: string): Promise<Factors> => {
      const rows = (await source.table(folder)).sort((left, right) => left.id - right.id);
      const values = sharedArray<Float32Array>(Float32Array, rows.length * rank);
      rows.forEach(({ features }, place) => values.set(features, place * rank));
      return { ids: sharedInts(rows.map(({ id }) => id)), values };
    };
    return new ALSModel(rank, await Promise.all(FOLDERS.map(read)));
  }

  /** Each user's `id` and `features`. */
  get userFactors(): DataFrame {
    return computedFrame(SparkSession.builder.getOrCreate(), FACTOR_ROWS, () =>
      factorRows(this.sides[USERS], this.rank),
    );
  }

  /** Each item's `id` and `features`. */
  get itemFactors(): DataFrame {
    return computedFrame(SparkSession.builder.getOrCreate(), FACTOR_ROWS, () =>
      factorRows(this.sides[ITEMS], this.rank),
    );
  }

  /** Each user, with the best items in `recommendations`. */
  recommendForAllUsers(numItems: number): DataFrame {
    return recommendations(this, USERS, numItems);
  }

  /** Each item, with the best users in `recommendations`. */
  recommendForAllItems(numUsers: number): DataFrame {
    return recommendations(this, ITEMS, numUsers);
  }

  /** As `recommendForAllUsers`, for the known users of a frame. */
  recommendForUserSubset(frame: DataFrame, numItems: number): DataFrame {
    return recommendations(this, USERS, numItems, checkedFrame(frame, 'recommendForUserSubset'));
  }

  /** As `recommendForAllItems`, for the known items of a frame. */
  recommendForItemSubset(frame: DataFrame, numUsers: number): DataFrame {
    return recommendations(this, ITEMS, numUsers, checkedFrame(frame, 'recommendForItemSubset'));
  }

  /** @internal As in Spark, the columns of ids become integers. */
  override prepare(frame: DataFrame): DataFrame {
    return frame.derive((schema) => {
      const [{ args, apply }] = this.columns(schema);
      const columns = idColumns(this, schema).map((name) =>
        alias(
          borrowingCall('ALSModel', INT, (id: Value) => checkedId(id, name), asDouble(name)),
          name,
        ),
      );
      const input = { kind: 'withColumns', input: frame.plan, columns } as const;
      if (this.getColdStartStrategy() === 'nan') return input;
      return {
        kind: 'filter',
        input,
        condition: borrowingCall('ALSModel', BOOLEAN, (...ids) => !Number.isNaN(apply(...ids)), ...args),
      };
    });
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [users, items] = this.sides;
    const names = idColumns(this, schema);
    let finders: ((id: number) => number)[] | undefined;
    const apply = (userId: Value, itemId: Value): number => {
      finders ??= this.sides.map(({ ids }) => placeFinder(ids));
      const user = finders[USERS](checkedId(userId, names[USERS]));
      const item = finders[ITEMS](checkedId(itemId, names[ITEMS]));
      return user < 0 || item < 0 ? NaN : ratingOf(users.values, user, items.values, item, this.rank);
    };
    return [{ name: this.getPredictionCol(), type: FLOAT, nullable: false, args: names.map(asDouble), apply }];
  }

  /** @internal */
  override savedContents(): SavedContents {
    const tables = FOLDERS.map(
      (folder, side) => [folder, { schema: FACTOR_ROWS, rows: factorRows(this.sides[side], this.rank) }] as const,
    );
    return { metadata: { rank: this.rank }, tables: Object.fromEntries(tables) };
  }

  /** @internal */
  learned(): LearnedTable {
    const [users, items] = this.sides.map(({ ids }) => ids.length);
    const names = [this.getUserCol(), this.getItemCol()];
    return listedTable(
      `rank ${this.rank}, ${counted(users, 'user')}, ${counted(items, 'item')}`,
      ['factors of', 'count', 'least id', 'greatest id'],
      this.sides.map(({ ids }, side) => [names[side], ids.length, ids[0], ids.at(-1)!]),
    );
  }
}

/** Alternating least squares: learns from users' ratings of items what they would give to others. */
export class ALS extends withParams(ColumnEstimator<ALSModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.recommendation.ALS';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    checkNumberColumns(this, schema, 'userCol', 'itemCol', 'ratingCol');
    return [{ name: this.getPredictionCol(), type: FLOAT }];
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<ALSModel> {
    const names = [this.getUserCol(), this.getItemCol(), this.getRatingCol()].filter(
      (name, index) => index < 2 || name !== '',
    );
    const [users, items, ratings = users.map(() => 1)] = await readNumberColumns(this, frame, names);
    for (const [side, ids] of [users, items].entries())
      for (let row = 0; row < ids.length; row++) checkedId(ids[row], names[side]);
    const settings = {
      rank: this.getRank(),
      maxIter: this.getMaxIter(),
      regParam: this.getRegParam(),
      implicitPrefs: this.getImplicitPrefs(),
      alpha: this.getAlpha(),
      nonnegative: this.getNonnegative(),
      seed: this.getSeed(),
    };
    return this.handOver(
      new ALSModel(settings.rank, await fitFactors([users, items], checkFinite(ratings, names[2]), settings, work)),
    );
  }
}
