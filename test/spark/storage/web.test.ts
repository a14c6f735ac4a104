import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { useSpark, valuesOf } from '../../support/spark.js';

const spark = useSpark();
const site = { body: 'a,b\n1,2\n', failures: 0, downloads: 0, base: '' };
const server = createServer((request, response) => {
  if (!request.url.startsWith('/data.csv')) return response.writeHead(request.url.includes('locked') ? 403 : 404).end();
  if (site.failures-- > 0) return response.writeHead(503).end();
  const [, start, end] = /(\d+)-(\d+)/.exec(request.headers.range ?? '') ?? [];
  const etag = `"${Buffer.from(site.body).toString('hex')}"`;
  if (start)
    return response
      .writeHead(206, { etag, 'content-range': `bytes ${start}-${end}/${site.body.length}` })
      .end(site.body.slice(+start, +end + 1));
  site.downloads++;
  return response.writeHead(200, { etag }).end(site.body);
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  site.base = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => void server.close().closeAllConnections());

it('retries a passing fault, and downloads each version of a file once', async () => {
  const read = () => valuesOf(spark.read.csv(`${site.base}/data.csv`, { header: true, inferSchema: true }));
  site.failures = 2;
  expect([await read(), await read(), site.downloads]).toEqual([[[1, 2]], [[1, 2]], 1]);
  site.body = 'a,b\n3,4\n';
  expect([await read(), site.downloads]).toEqual([[[3, 4]], 2]);
});

it('names the cause of a failure, without the query', async () => {
  await expect(spark.read.csv(`${site.base}/gone.csv`).collect()).rejects.toThrow(/PATH_NOT_FOUND/);
  const error = await spark.read
    .csv(`${site.base}/locked.csv?sig=hush`)
    .collect()
    .catch((thrown) => thrown);
  expect(error.message).toMatch(/locked.csv.*status 403/);
  expect(error.message).not.toContain('hush');
});
