import { describe, expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel();

describe('%%spark', () => {
  it('copies a frame to the local scope as a Danfo frame, and says when it is cut', async () => {
    const { displays, stdout } = await notebook.run(
      "%%spark -o ids -n 3\nconst ids = spark.range(9); console.log('ran')",
    );
    expect([stdout, displays[0]['text/plain']]).toEqual(['ran\n', expect.stringContaining('first 3 rows')]);
    expect([await notebook.value("%%local\nids['id'].values"), await notebook.value('ids.count()')]).toEqual([
      '[ 0, 1, 2 ]',
      '9',
    ]);
  });

  it('copies any other value, with its type', async () => {
    await notebook.run(
      'const scores = { best: [1] }; class Model { predict() { return 2; } }; const model = new Model();',
    );
    expect(await notebook.fail('%%local\nscores')).toContain('%%spark -o scores');
    await notebook.run('%%spark -o scores');
    await notebook.run('%%spark -o model');
    expect(await notebook.value('%%local\nscores.best.push(model.predict()); scores')).toBe('{ best: [ 1, 2 ] }');
    expect(await notebook.value('scores')).toBe('{ best: [ 1 ] }');
    expect(await notebook.fail('%%local\nscores.worst')).toContain("'worst' does not exist");
    expect(await notebook.fail('%%spark -o absent')).toContain('no variable absent');
  });
});

describe('%%send_to_spark', () => {
  it('sends a string and other values', async () => {
    await notebook.run('%%local\nconst city = "it\'s \\"here\\"", limits = [1, 2]');
    expect(await notebook.fail('city')).toContain('%%send_to_spark -i city');
    await notebook.run('%%send_to_spark -i city -t str -n place');
    await notebook.run('%%send_to_spark --input limits');
    expect(await notebook.value('[place.length, limits[1]]')).toBe('[ 11, 2 ]');
  });

  it('sends a Danfo frame as a DataFrame with its types, and says when it is cut', async () => {
    await notebook.run("%%sql -q -o rows\nSELECT id, '01' AS code, CAST(NULL AS DOUBLE) AS gap FROM range(5)");
    const { displays } = await notebook.run('%%send_to_spark -i rows -t df -n sent -m 2');
    expect(displays[0]['text/plain']).toContain('first 2 of 5 rows');
    expect(await notebook.value('sent.collect()')).toBe(
      "[ { id: 0, code: '01', gap: null }, { id: 1, code: '01', gap: null } ]",
    );
    expect(await notebook.value('(await sent.dtypes()).slice(1)')).toBe(
      "[ [ 'code', 'string' ], [ 'gap', 'double' ] ]",
    );
    expect(await notebook.fail("sent.select('cod')")).toContain("Did you mean 'code'?");
  });

  it.each([
    ['%%send_to_spark', 'needs -i'],
    ['%%send_to_spark -i absent', 'no variable absent'],
    ['%%send_to_spark -i city -t df', 'city is not one'],
    ['%%send_to_spark -i rows -t str', '-t df'],
  ])('explains what is wrong with %s', async (code, message) => {
    expect(await notebook.fail(code)).toContain(message);
  });
});

it('shows what show() prints as a table under %%pretty, and other text as it is', async () => {
  const cell = await notebook.run(
    "%%pretty\nconsole.log('before'); spark.sql(\"SELECT '<a|b>' AS x, '日本' AS y, id FROM range(2)\").show(1)",
  );
  const cells = [...cell.displays[0]['text/html'].matchAll(/<t[hd] [^>]*>(.*?)</g)].map(([, text]) => text);
  expect([cell.stdout, cells]).toEqual(['before\n', ['x', 'y', 'id', '&#60;a|b&#62;', '日本', '0']]);
  expect(cell.displays[0]['text/html']).toContain('only showing top 1 row');
  expect((await notebook.run('spark.range(1).show()')).stdout).toMatch(/^\+---\+/);
});
