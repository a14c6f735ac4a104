import { beforeAll, describe, expect, it } from 'vitest';
import { regressionMetrics } from '../../automl/index.js';
import { modelOf, priced, rowsOf, train } from '../support/automl.js';
import { useSpark, withNotices } from '../support/spark.js';

const spark = useSpark();

describe('featurization', () => {
  it('learns from dates, text, many categories and gaps, and reports what it did', async () => {
    const make = (random, index) => {
      const [day, shop, isLate] = [random.between(0, 300), random.between(0, 49), random.next() < 0.5];
      const when = new Date(Date.UTC(2020, 0, 1 + day));
      const gap = random.next() < 0.3 ? null : random.next();
      const note = `parcel ${random.between(0, 999)} came ${isLate ? 'late' : 'early'} today`;
      const price = 10 * (when.getUTCDay() === 0) + 10 * (shop % 2) + 10 * isLate + 10 * (gap === null);
      return { orderId: index, code: `c${index}`, same: 'x', when, shop: `s${shop}`, note, gap, price };
    };
    const model = await modelOf({
      trainingData: rowsOf(1000, make),
      allowedModels: ['GradientBoosting'],
      validationSize: 0.2,
    });
    expect(model.getFeaturizationSummary().map(({ treatment }) => treatment)).toEqual(
      [/dropped: an id/, /dropped: an id/, /constant/, /a time/, /50 categories, each/, /text/, /learned from/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    );
    const unseen = rowsOf(200, make, 2);
    const needed = unseen.map(({ when, shop, note, gap }) => ({
      when: when.toISOString().slice(0, 10),
      shop,
      note,
      gap,
    }));
    expect(
      regressionMetrics(
        unseen.map(({ price }) => price),
        await model.predict(needed),
      ).r2,
    ).toBeGreaterThan(0.95);
  });

  it('is fitted inside each fold, so categories of pure noise score nothing', async () => {
    const trainingData = rowsOf(600, (random) => ({ shop: `s${random.between(0, 299)}`, price: random.next() }));
    expect((await (await train({ trainingData, iterations: 2 })).getMetrics()).r2_score).toBeLessThan(0.05);
  });

  it('warns of the columns that leak the label, and of no other', async () => {
    const leaksIn = async (options) =>
      (await withNotices(() => train(options))).notices.map((text) => text.split('"')[1]);
    expect(await leaksIn({ trainingData: priced().map((row) => ({ ...row, total: 1.2 * row.price })) })).toEqual([
      'total',
    ]);
    const trainingData = priced().map((row) => ({
      ...row,
      price: row.price > 35,
      verdict: row.price > 35 ? 'dear' : 'cheap',
    }));
    expect(await leaksIn({ task: 'classification', trainingData })).toEqual(['verdict']);
  });

  it('takes structs and arrays, and obeys dropColumns and columnPurposes', async () => {
    const trainingData = spark
      .createDataFrame(priced())
      .selectExpr('struct(size) AS box', 'array(size, hour) AS pair', 'hour', 'colour', 'price');
    const model = await modelOf({
      trainingData,
      featurization: { dropColumns: ['colour'], columnPurposes: { hour: 'categorical' } },
    });
    expect(model.inputs.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'box.size number',
      'pair[0] number',
      'pair[1] number',
      'hour text',
    ]);
  });

  it('ranks columns by how much of the label they explain', async () => {
    // The variances are 106 for the colour, 75 for the size and 27 for the hour.
    const { featureImportances } = await modelOf({
      trainingData: priced(1000),
      allowedModels: ['GradientBoosting'],
      validationSize: 0.2,
    });
    expect(featureImportances).toEqual(
      Object.entries({ colour: 106, size: 75, hour: 27 }).map(([column, variance]) => ({
        column,
        importance: expect.closeTo(variance / 208, 1),
      })),
    );
  });
});

describe('prediction', () => {
  const row = { size: 5, hour: 1, colour: 'green' };
  let model;
  beforeAll(async () => void (model = await modelOf()));

  it('takes any kind of frame, with columns in any order, case or convertible type', async () => {
    const expected = await model.predict([row]);
    expect(expected).toEqual([expect.closeTo(27, 0)]);
    const frame = spark.sql("SELECT 'green' AS Colour, '01' AS hour, map(1, 2) AS other, 5L AS size");
    expect(await model.predict(frame)).toEqual(expected);
    expect(await model.predict(await frame.drop('other').toDanfo())).toEqual(expected);
    expect(await model.predict([])).toEqual([]);
  });

  it('matches a number to the category that spells it', async () => {
    const padded = await modelOf({ trainingData: priced().map((one) => ({ ...one, hour: `0${one.hour}` })) });
    expect(await padded.predict([row])).toEqual(await padded.predict([{ ...row, hour: '01' }]));
  });

  it('refuses a value that it cannot convert, and names a missing column', async () => {
    await expect(model.predict([row, { ...row, hour: 'noon' }])).rejects.toThrow(
      `"hour" must hold numbers, but row 2 has 'noon'`,
    );
    await expect(model.predict([{ size: 1, hour: 1 }])).rejects.toThrow('no column "colour"');
  });

  it('copes with nulls and unseen categories, and warns when they are most of a column', async () => {
    const odd = { size: null, hour: 1, colour: 'mauve' };
    const few = await withNotices(() => model.predict([row, row, odd]));
    expect([few.result.every(Number.isFinite), few.notices]).toEqual([true, []]);
    expect((await withNotices(() => model.predict([row, odd, odd]))).notices).toEqual([
      expect.stringContaining('2 of 3 values of "size" are missing'),
      expect.stringContaining('2 of 3 values of "colour" were not seen in training, such as "mauve"'),
    ]);
  });
});
