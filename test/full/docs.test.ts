import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { startKernel } from '../support/kernel.js';
import { PROJECT } from '../support/shared.js';

/** What a page's examples take as given. */
const GIVEN = { 'docs/kernel.md': "await spark.range(3).toDF('fareAmount').write.parquet('trips')" };

/** The quick tests run these pages' examples, and check their results. */
const TESTED_ELSEWHERE = ['docs/charts.md'];

const pages = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
]
  .map((page) => [
    page,
    Array.from(readFileSync(join(PROJECT, page), 'utf8').matchAll(/^```ts\n([^]*?)^```/gm), ([, code]) => code),
  ])
  .filter(([page, examples]) => examples.length > 0 && !TESTED_ELSEWHERE.includes(page));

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
