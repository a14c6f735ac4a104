import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { folderWith } from '../support/files.js';
import { exampleFrame } from '../support/ml-examples.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const frame = exampleFrame(spark);
const newPath = () => join(folderWith(), 'saved');

class Shift extends ml.withParams(ml.Transformer, { by: ml.doubleParam('What is added.', 0) }) {
  transform(input) {
    return input.withColumn('shifted', F.col('x').plus(this.getBy()));
  }
}

class Centre extends ml.Estimator {
  #column = 'x';

  async fit(input) {
    return new Shift({ by: -(await input.select(F.avg(this.#column).alias('mean')).first()).mean });
  }
}

const regression = (inputCols) => [
  new ml.VectorAssembler({ inputCols, outputCol: 'v' }),
  new ml.LinearRegression({ featuresCol: 'v', labelCol: 'x' }),
];

it("fits, saves and loads a pipeline with the user's own estimator", async () => {
  const model = await new ml.Pipeline({ stages: [new Centre(), ...regression(['shifted'])] }).fit(frame);
  expect(model.stages[2].intercept).toBeCloseTo(-model.stages[0].getBy(), 9);
  const path = newPath();
  await expect(model.save(path)).rejects.toThrow('registerStage(Shift)');
  expect(readdirSync(dirname(path))).toEqual([]);
  ml.registerStage(Shift);
  await model.save(path);
  expect(await (await ml.PipelineModel.load(path)).transform(frame).collect()).toEqual(
    await model.transform(frame).collect(),
  );
});

it("checks the schema through the user's transformer before it fits anything", async () => {
  const unreadable = spark.createDataFrame(spark.sparkContext.textFile('/no/such/file'), 'x double');
  const stages = [new ml.Imputer({ inputCol: 'x' }), new Shift(), ...regression(['shiftd'])];
  await expect(new ml.Pipeline({ stages }).fit(unreadable)).rejects.toThrow(/`shiftd`.*`shifted`/);
});

it("tunes a param of the user's stage", async () => {
  const shift = new Shift();
  const search = {
    estimator: new ml.Pipeline({ stages: [shift] }),
    estimatorParamMaps: new ml.ParamGridBuilder().addGrid(shift.by, [3, -1, 2]).build(),
    evaluator: new ml.RegressionEvaluator({ labelCol: 'x', predictionCol: 'shifted' }),
  };
  expect((await new ml.CrossValidator(search).fit(frame)).avgMetrics).toEqual([3, 1, 2]);
});

it('refuses to save what a stage keeps outside its params', async () => {
  class Stateful extends Shift {
    learned = 5;
  }
  ml.registerStage(Stateful);
  await expect(new Stateful().save(newPath())).rejects.toThrow('The field learned of Stateful would not be saved');
});

it('overwrites only when told to, and keeps the old stage when a save fails', async () => {
  const path = newPath();
  await new ml.NGram({ n: 3 }).save(path);
  await expect(new ml.NGram({ n: 4 }).save(path)).rejects.toThrow('PATH_ALREADY_EXISTS');
  await expect(
    new ml.Pipeline({ stages: [new ml.NGram(), new Centre()] }).write().overwrite().save(path),
  ).rejects.toThrow('Centre');
  expect([(await ml.NGram.load(path)).getN(), existsSync(join(path, 'stages'))]).toEqual([3, false]);
  await new ml.NGram({ n: 4 }).write().overwrite().save(path);
  expect((await ml.NGram.load(path)).getN()).toBe(4);
  await expect(ml.Tokenizer.load(path)).rejects.toThrow('Use NGram.load');
});

it.each([
  ['cut short', (text) => text.slice(0, 40), 'does not hold a whole saved stage'],
  [
    'of a class that is not here',
    (text) => text.replace('ml.Pipeline', 'ml.feature.Word2Vec'),
    'Word2Vec is not one that the embedded engine has',
  ],
  [
    'with a param that is not here',
    (text) => text.replace('"paramMap":{', '"paramMap":{"novel":1,'),
    'no param `novel`',
  ],
  [
    'whose stage is outside its folder',
    (text) => text.replace(/\["NGram_\w+"/, '["/../../x"'),
    'cannot be the folder of a stage',
  ],
  ['from Spark 2', (text) => text.replace('4.3.0', '2.4.8'), 'saved by Spark 2.4.8'],
])('refuses to load metadata %s', async (_, change, message) => {
  const path = newPath();
  await new ml.Pipeline({ stages: [new ml.NGram()] }).save(path);
  const file = join(path, 'metadata/part-00000');
  writeFileSync(file, change(readFileSync(file, 'utf8')));
  await expect(ml.Pipeline.load(path)).rejects.toThrow(message);
});

it('refuses on Windows a stage whose uid no folder can have there', async () => {
  const pipeline = new ml.Pipeline({ stages: [new ml.NGram().inherit('a:b', {}, {})] });
  const [path, platform] = [newPath(), process.platform];
  Object.defineProperty(process, 'platform', { value: 'win32' });
  const saving = pipeline.save(path).finally(() => Object.defineProperty(process, 'platform', { value: platform }));
  await expect(saving).rejects.toThrow('Windows cannot have the folder "stages/0_a:b"');
});
