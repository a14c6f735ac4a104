import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { toBundle } from '../../display/bundle.js';
import * as ml from '../../ml/index.js';
import { folderWith } from '../support/files.js';
import { EXAMPLE_NAMES, exampleFrame, exampleStage, fitted, inputOf } from '../support/ml-examples.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const frame = exampleFrame(spark);
const classes = Object.entries(ml).filter(([, found]) => found.sparkClass);
const namesOf = (base) => classes.filter(([, found]) => found.prototype instanceof base).map(([name]) => name);
const stageNames = [...namesOf(ml.Transformer), ...namesOf(ml.Estimator)];
const newPath = () => join(folderWith(), 'saved');
const settings = (stage) =>
  [...stage.extractParamMap()]
    .filter(([{ spec }]) => spec.type !== 'object')
    .map(([param, value]) => [String(param), value]);

/** A frame that fails if a row is read. */
async function unreadable(change) {
  const fields = (await frame.schema()).fields.flatMap(change);
  return spark.createDataFrame(spark.sparkContext.textFile('/no/such/file'), { kind: 'struct', fields });
}

function itValidatesParams(make) {
  it('refuses an unknown param, and a wrong value for each of its own', () => {
    const stage = make();
    expect(() => stage.setParams({ noSuchParam: 1 })).toThrow('has no param `noSuchParam`');
    for (const { name, doc } of stage.params) {
      for (const wrong of [null, { not: 'a value' }, [null]])
        expect(() => stage.set(name, wrong)).toThrow(`The ${name} of ${stage.constructor.name} must be`);
      expect(stage.explainParams()).toContain(`${name}: ${doc}`);
    }
  });

  it('has the same params after save and load', async () => {
    const [stage, path] = [make(), newPath()];
    await stage.save(path);
    expect(settings(await stage.constructor.load(path))).toEqual(settings(stage));
  });
}

it('has an example of every stage, or an estimator that makes it', async () => {
  const made = await Promise.all(
    EXAMPLE_NAMES.map(async (name) => (await fitted(exampleStage(name), frame)).constructor.name),
  );
  expect(new Set([...EXAMPLE_NAMES, ...made])).toEqual(new Set(stageNames));
});

describe.each(namesOf(ml.Evaluator))('%s', (name) => itValidatesParams(() => new ml[name]({ weightCol: 'x' })));

describe.each(EXAMPLE_NAMES)('%s', (name) => {
  const input = inputOf(name);
  const run = async (data) => {
    const stage = exampleStage(name);
    return stage instanceof ml.Estimator ? stage.fit(data) : stage.transform(data).collect();
  };

  itValidatesParams(() => exampleStage(name));

  it('names a missing or mistyped column before it reads a row', async () => {
    await expect(run(await unreadable((field) => (field.name === input ? [] : field)))).rejects.toThrow(`\`${input}\``);
    const mistyped = await unreadable((field) =>
      field.name === input ? { ...field, dataType: { kind: 'date' } } : field,
    );
    await expect(run(mistyped)).rejects.toThrow(
      name === 'SQLTransformer' ? /DATATYPE_MISMATCH/ : `The column \`${input}\` is date`,
    );
  });

  it('leaves its input and its own params as they were', async () => {
    const [stage, before] = [exampleStage(name), structuredClone(await frame.collect())];
    const params = settings(stage);
    const result = (await fitted(stage, frame)).transform(frame);
    expect(structuredClone(await result.select(await frame.columns()).collect())).toEqual(before);
    expect(structuredClone(await frame.collect())).toEqual(before);
    expect(settings(stage)).toEqual(params);
  });

  it('gives the same answers when fitted again, and after save and load', async () => {
    const [model, again] = [await fitted(exampleStage(name), frame), await fitted(exampleStage(name), frame)];
    const [expected, path] = [await model.transform(frame).collect(), newPath()];
    expect(await again.transform(frame).collect()).toEqual(expected);
    await model.save(path);
    const loaded = await model.constructor.load(path);
    expect(await loaded.transform(frame).collect()).toEqual(expected);
    expect(await loaded.transform(frame).dtypes()).toEqual(await model.transform(frame).dtypes());
    expect(settings(loaded)).toEqual(settings(model));
    expect((await toBundle(loaded))['text/plain']).toContain(model.constructor.name);
  });

  it('transforms an empty frame', async () => {
    expect(await (await fitted(exampleStage(name), frame)).transform(frame.where('x < 0')).collect()).toEqual([]);
  });

  if (ml[name].prototype instanceof ml.Estimator) {
    it('displays its model as a table', async () => {
      const bundle = await toBundle(await exampleStage(name).fit(frame));
      expect(bundle['text/html']).toContain('<td');
      expect(bundle['text/plain']).not.toMatch(/undefined|NaN|\[object/);
    });
  }

  if (ml[name].prototype instanceof ml.Estimator && 'seed' in ml[name].prototype && !name.startsWith('DecisionTree')) {
    it('learns something else from another seed', async () => {
      const outcome = async (seed) => {
        const model = await exampleStage(name).fit(frame, { seed });
        return [await model.transform(frame).collect(), model.avgMetrics, model.validationMetrics];
      };
      expect(await outcome(1)).not.toEqual(await outcome(2));
    });
  }
});
