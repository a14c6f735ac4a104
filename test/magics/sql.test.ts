import { expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel();

it('shows a result as a table whose values stay text', async () => {
  const { result } = await notebook.run("%%sql\nSELECT '<b>' AS `<i>`, NULL AS nothing");
  expect(result['text/html']).toContain('&#60;b&#62;');
  expect(result['text/html']).not.toMatch(/<[bi]>/);
  expect(result['text/plain']).toMatch(/<b> +NULL\n1 row$/);
});

it('binds a real Danfo frame with -o, and shows nothing with -q', async () => {
  expect((await notebook.run('%%sql -q -o numbers\nSELECT id FROM range(5)')).outputs).toEqual([]);
  expect(await notebook.value("%%local\n[numbers instanceof dfd.DataFrame, numbers.shape, numbers['id'].sum()]")).toBe(
    '[ true, [ 5, 1 ], 10 ]',
  );
  expect(await notebook.value('numbers.shape')).toBe('[ 5, 1 ]');
});

it("leaves the user's own session variable alone", async () => {
  await notebook.run('const mine = 1');
  await notebook.run('%%sql -q -o mine\nSELECT 2');
  expect([await notebook.value('mine'), await notebook.value('%%local\nmine.values')]).toEqual(['1', '[ [ 2 ] ]']);
});

it('announces a cut, even with -q', async () => {
  const { displays } = await notebook.run('%%sql -q -o many\nSELECT * FROM range(3000)');
  expect(displays[0]['text/plain']).toContain('first 2500 rows');
});

it('runs each block of a cell, and each statement of a block', async () => {
  await notebook.run(
    "%%sql -q -o a\nCREATE TEMP VIEW v AS SELECT ';' AS s; SELECT s FROM v\n\n%%sql -q -o b\nSELECT 2",
  );
  expect(await notebook.value('%%local\n[a.values[0][0], b.values[0][0]]')).toBe("[ ';', 2 ]");
});

it('keeps the two scopes apart, and says where a name is', async () => {
  await notebook.run('%%local\nconst onlyLocal = 1');
  expect(await notebook.fail('onlyLocal')).toContain('%%local');
  expect(await notebook.fail('%%local\nspark')).toContain('%%sql -o');
});

it('points at the line of the cell in an SQL error', async () => {
  expect(await notebook.fail('%%sql\nSELECT id,\n  nope FROM range(1)')).toContain('SQL line 3, column 3');
});
