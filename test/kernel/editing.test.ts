import { beforeAll, describe, expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel({ files: { 'tools/clean.ts': 'export const clean = 1;' } });

beforeAll(async () => {
  await notebook.run(`
    /** Doubles a number.
     * @param n what to double */
    function double(n: number) { return 2 * n; }
    /** How many there are. */
    let größe = { width: 1, wideness: 'w' };
    interface Options { colour?: string; mode?: 'fast' | 'slow' }
    const draw = (options: Options) => options;`);
  await notebook.run('%%local\nconst localOnly = [1]');
});

describe('completion', () => {
  it.each([
    ['doub‸', ['double']],
    ['grö‸', ['größe']],
    ['größe.wid‸', ['wideness', 'width']],
    ['"a".toupp‸', ['toUpperCase']],
    ['let o: Optio‸', ['Options']],
    ['draw({ col‸ })', ['colour']],
    ["draw({ mode: 'f‸' })", ['fast']],
    ['const fresh = [1];\nfresh.flatM‸\n1', ['flatMap']],
    ['const größe = größe.widt‸', ['width']],
    ['sqlCon‸', ['sqlContext']],
    ['spark.createDataF‸', ['createDataFrame']],
    ['F.count_d‸', ['count_distinct']],
    ["import { Tokenize‸ } from 'typespark/ml'", ['Tokenizer']],
    ["import './tools/cl‸'", [expect.stringMatching(/^clean/)]],
    ['localOn‸', []],
    ['// doub‸', []],
    ['"doub‸"', []],
    ['%%local\nlocalOn‸', ['localOnly']],
    ['%%local\n%matplotlib inline\ndfd.DataF‸', ['DataFrame']],
    ['%%local\ndoub‸', []],
    ['%time doub‸', ['double']],
    ['%%spark -o x\ndoub‸', ['double']],
    ['!ls tools/‸', ['tools/clean.ts']],
    ['%%con‸', ['%%configure']],
    ['%conf‸', ['%%configure']],
    ['1\n%ty‸', ['%typecheck']],
    ['%typecheck w‸', ['warn']],
    ['%%sql --sample‸\nSELECT 1', ['--samplemethod', '--samplefraction']],
    ['%%sql -q -m ‸', ['take', 'sample']],
    ['%%send_to_spark -i ‸', ['localOnly']],
    ['%%configure -‸', ['-f', '--force']],
  ])('completes %j', async (marked, matches) => {
    expect(await notebook.complete(marked)).toEqual(matches);
  });

  it('counts positions in code points', async () => {
    expect(await notebook.completion('"😀😀"; größe.widt‸')).toMatchObject({
      cursor_start: 12,
      cursor_end: 16,
      matches: ['width'],
    });
  });

  it("gives JupyterLab each match's kind and summary", async () => {
    const { metadata } = await notebook.completion('Math.flo‸');
    expect(metadata._jupyter_types_experimental).toEqual([
      { start: 5, end: 8, text: 'floor', type: 'function', signature: expect.stringContaining('greatest integer') },
    ]);
  });
});

describe('Shift+Tab', () => {
  it.each([
    ['double‸', /^function double\(n: number\): number\n\nDoubles a number.\n\n@param n what to double$/],
    ['"😀😀😀😀😀😀😀"; dou‸ble', /Doubles a number/],
    ['double(‸)', /double\(n: number\): number\n\nDoubles/],
    ['double(1 + ‸', /Doubles/],
    ['größe‸', /width: number[^]*How many there are/],
    ['spark‸', /SparkSession\n\nThe Spark session/],
    ['F‸', /Spark's functions/],
    ["import { Tokenizer } from 'typespark/ml'; new Tokenizer({ ‸", /inputCol\?: string;[^]*lower-case words/],
    ['spark.range(1).filter(‸', /^DataFrame.filter\(condition: Column \| string\): DataFrame\n\nThe rows where/],
    ['spark.range(1).select‸', /^DataFrame.select\(...columns: \(string \| Column\)\[\]\): DataFrame\n/],
    ['%%local\nlocalOnly‸', /localOnly: number\[\]/],
    ['%%s‸ql\nSELECT 1', /Runs Spark SQL[^]*--quiet/],
    ['%%sql -q‸', /^-q, --quiet\nShows no table/],
  ])('describes %j', async (marked, pattern) => {
    expect(await notebook.inspect(marked)).toMatch(pattern);
  });

  it.each(['noSuchName‸', '‸', '1 + ‸'])('finds nothing at %j', async (marked) => {
    expect(await notebook.inspect(marked)).toBeUndefined();
  });
});
