import { expect, it } from 'vitest';
import { PAGES, examplesOf } from '../support/docs.js';
import { startKernel } from '../support/kernel.js';

/** What a page's examples take as given. */
const GIVEN = {
  'docs/kernel.md': "await spark.range(3).toDF('fareAmount').write.parquet('trips')",
  'docs/magics.md':
    "const since = 2015; spark.sql(\"SELECT 'Pass' AS results, 2016 AS year\").createOrReplaceTempView('inspections')",
};

/** The quick tests check the results of the charts. The cluster's example needs a server, which cluster.test.ts has. */
const TESTED_ELSEWHERE = ['docs/charts.md', 'docs/clusters.md'];

const pages = PAGES.map((page) => [page, examplesOf(page)]).filter(
  ([page, examples]) => examples.length > 0 && !TESTED_ELSEWHERE.includes(page),
);

it.each(pages)('runs the examples of %s, in order', async (page, examples) => {
  const notebook = await startKernel();
  try {
    notebook.kernel.anyMessage.connect((_, { msg, direction }) => {
      if (direction === 'recv' && msg.header.msg_type === 'input_request')
        notebook.kernel.sendInputReply({ status: 'ok', value: 'Ada' }, msg.header);
    });
    await notebook.run(GIVEN[page] ?? '');
    for (const code of examples) {
      const shownError = /^\/\/ \w*Error: (.*)/m.exec(code)?.[1];
      const { error } = await notebook.attempt(code, { allow_stdin: true });
      expect(error, code).toEqual(shownError && expect.stringContaining(shownError));
    }
  } finally {
    await notebook.shutDown();
  }
});
