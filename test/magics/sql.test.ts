import { inspect } from 'node:util';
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

it('binds :name to a session variable, and leaves colons, semicolons and dashes in text alone', async () => {
  await notebook.run(`const who = "x'; --", least = 1`);
  await notebook.run(
    "%%sql --quiet --output=bound\n-- -q :nobody;\nSELECT :who, ':a;b -n 1\n%%sql', '1'::int /* ; :c */ FROM range(2) WHERE id >= :least",
  );
  expect(await notebook.value('JSON.stringify(bound.values)')).toBe(
    inspect(JSON.stringify([["x'; --", ':a;b -n 1\n%%sql', 1]])),
  );
  expect(await notebook.fail('%sql SELECT :nobody')).toContain('UNBOUND_SQL_PARAMETER');
});

it('runs as a line among TypeScript', async () => {
  expect(await notebook.value('const top = 3\n%sql -qo few SELECT id FROM range(9) WHERE id < :top\nfew.shape')).toBe(
    '[ 3, 1 ]',
  );
});

it('fetches all rows with -n -1, and a share with -m sample', async () => {
  const all = await notebook.run('%%sql -q -o rows -n -1 -c false\nSELECT * FROM range(3000)');
  expect([all.outputs, await notebook.value('rows.shape')]).toEqual([[], '[ 3000, 1 ]']);
  const { displays } = await notebook.run('%%sql -q -o rows -m sample -r 0.5\nSELECT * FROM range(4000)');
  expect(displays[0]['text/plain']).toContain('about 50%');
  expect(Math.abs((await notebook.value('rows.shape[0]')) - 2000)).toBeLessThan(250);
});

it("keeps the schema of an -o frame: nulls, digits, no rows and any column's name", async () => {
  const select =
    'SELECT CAST(NULL AS DOUBLE) AS nothing, \'007\' AS digits, 1 AS `values`, true AS `a "b" */`, 2 AS `__proto__`';
  await notebook.run(`%%sql -q -o odd\n${select}\n%%sql -q -o none\n${select} WHERE false`);
  const described = async (name) =>
    JSON.parse(
      (await notebook.run(`%%local\nconsole.log(JSON.stringify([${name}.columns, ${name}.dtypes, ${name}.values]))`))
        .stdout,
    );
  const schema = [
    ['nothing', 'digits', 'values', 'a "b" */', '__proto__'],
    ['float32', 'string', 'int32', 'boolean', 'int32'],
  ];
  expect(await described('odd')).toEqual([...schema, [[null, '007', 1, true, 2]]]);
  expect(await described('none')).toEqual([...schema, []]);
});

it.each([
  ['%%sq\nSELECT 1', 'Did you mean `%%sql`?'],
  ['%pip install x', '%npm install'],
  ['%local', 'Did you mean `%%local`?'],
  ['%%sql --outptu x\nSELECT 1', 'Did you mean `--output`?'],
  ['%%sql -quiet\nSELECT 1', 'Did you mean `--quiet`?'],
  ['%%sql -z\nSELECT 1', 'has no flag -z'],
  ['%%sql -n many\nSELECT 1', '-n takes a whole number, not "many"'],
  ['%%sql -m first\nSELECT 1', '-m takes take or sample'],
  ['%%sql -r 2\nSELECT 1', '-r takes a share from 0 to 1'],
  ['%%sql -o 1x\nSELECT 1', "-o takes a variable's name"],
  ['%%sql\n-- nothing', 'no SQL'],
  ['1\n%%sql\nSELECT 1', 'must be the first line'],
  ['%%info\n1 + 1', 'takes nothing'],
])('explains what is wrong with %j', async (code, message) => {
  expect(await notebook.fail(code)).toContain(message);
});

it('leaves spark alone when a result has its name, and replaces an earlier result', async () => {
  await notebook.run('%%sql -q -o spark\nSELECT 1\n%%sql -q -o again\nSELECT 1\n%%sql -q -o=again\nSELECT 2 AS n');
  expect(await notebook.value("[await spark.range(3).count(), again['n'].values[0]]")).toBe('[ 3, 2 ]');
});

it.each([
  ['%%sql -o class\nSELECT 1', "takes a variable's name"],
  ['%%sql --help', '%%sql? describes it'],
  ['%sql\nSELECT 1', '%%sql the rest of the cell'],
  ['const lazy = spark.range(1);\n%sql SELECT :lazy', 'A DataFrame is not a value'],
  ['%%bash\nls', 'Start a line with !'],
  ['%lsmagic', 'no magic %lsmagic. %%help'],
  ['spark.range(1).toPandas()', 'Use toDanfo()'],
])('says what to do for %j', async (code, advice) => {
  expect(await notebook.fail(code)).toContain(advice);
});
