import { expect, it } from 'vitest';
import { danfo } from '../../display/danfo/danfo.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const { DataFrame } = danfo();

it('takes its types from the schema, even with no rows', async () => {
  const frame = await spark.sql("SELECT '01' AS code, CAST(NULL AS INT) AS n, 1.5 AS x WHERE false").toDanfo();
  expect([frame.columns, frame.dtypes, frame.shape]).toEqual([
    ['code', 'n', 'x'],
    ['string', 'int32', 'float32'],
    [0, 3],
  ]);
});

it("keeps a frame whole when a column has a member's name", async () => {
  const frame = await spark.sql('SELECT 1 AS values, 2 AS index, 3 AS count').toDanfo();
  expect([frame.values, frame.column('index').values, frame['count'].values]).toEqual([[[1, 2, 3]], [2], [3]]);
});

it('quotes CSV fields', () => {
  expect(new DataFrame([['a,b', 'say "hi"', null]], { columns: ['x', 'y', 'z'] }).toCSV()).toBe(
    'x,y,z\n"a,b","say ""hi""",\n',
  );
});

it('describes a column that has nulls', () => {
  expect(new DataFrame({ n: [1, null, 3] }).describe()['n'].values).toEqual([2, 2, Math.SQRT2, 1, 2, 3, 2]);
});

it('still has its tensors', () => {
  expect(new DataFrame({ n: [1, 5, 2] })['n'].argMax()).toBe(1);
});

it('writes all of a long array, and a row for the null of a lone column', () => {
  const long = [...Array(200).keys()];
  const frame = new DataFrame([[long], [null]], { columns: ['x'], dtypes: ['string'] });
  expect(frame.toCSV()).toBe(`x\n"[${long.join()}]"\n""\n`);
});
