import { expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel();

it('has the old rows after Stop has ended a write between two of its renames', async () => {
  await notebook.run(`import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    await spark.range(2).write.parquet('table');
    const rename = fs.renameSync;
    fs.renameSync = (from, to) => {
      rename(from, to);
      if (!String(to).endsWith('-old')) return;
      console.log('started');
      for (;;);
    };
    syncBuiltinESMExports();`);
  await notebook.stop("await spark.range(5).write.parquet('table', 'overwrite')");
  expect(await notebook.value("fs.existsSync('table')")).toBe('false');
  const { outputs } = await notebook.run("`${await spark.read.parquet('table').count()} rows`");
  expect(JSON.stringify(outputs)).toContain('2 rows');
});

it('ends a wait for a busy server on Stop', async () => {
  await notebook.run(`import { createServer } from 'node:http';
    import { once } from 'node:events';
    let requests = 0;
    const server = createServer((_, response) => {
      if (requests++ > 0) response.end('a');
      else response.writeHead(429, { 'retry-after': 590 }).end(() => console.log('started'));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const frame = spark.read.text('http://127.0.0.1:' + (server.address() as { port: number }).port);`);
  await notebook.stop('await frame.count()', { wait: 300 });
  expect(await notebook.value('[await frame.count(), requests]')).toBe('[ 1, 2 ]');
});
