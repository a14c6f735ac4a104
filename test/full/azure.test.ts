import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { ContainerSASPermissions } from '@azure/storage-blob';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { cacheFolder } from '../../spark/storage/cache-folder.js';
import { ACCOUNT, startAzurite } from '../support/azurite.js';
import { REAL_DATA, describeWithShared } from '../support/shared.js';
import { useSpark, valuesOf, withNotices } from '../support/spark.js';

const HOST = `${ACCOUNT}.blob.core.windows.net`;
const [ROOT, TOKEN_SETTING] = [`wasbs://data@${HOST}`, `fs.azure.sas.data.${HOST}`];
const LOCAL_TAXIS = join(REAL_DATA, 'nyctlc/yellow');

describeWithShared('Azure storage', () => {
  const spark = useSpark();
  let azurite, token;
  const taxis = () => spark.read.parquet(`${ROOT}/yellow`);
  const totals = (frame) => valuesOf(frame.selectExpr('count(*)', 'sum(passengerCount)', 'max(puMonth)'));
  const fetchedBytes = () =>
    azurite.traffic.requests.filter(({ url }) => url.includes('.parquet')).reduce((sum, { bytes }) => sum + bytes, 0);

  beforeAll(async () => {
    azurite = await startAzurite();
    const { containerClient: data } = await azurite.service.createContainer('data');
    for (const name of readdirSync(LOCAL_TAXIS, { recursive: true }).filter((file) =>
      statSync(join(LOCAL_TAXIS, file)).isFile(),
    ))
      await data.getBlockBlobClient(`yellow/${name}`).uploadFile(join(LOCAL_TAXIS, name));
    const url = await data.generateSasUrl({
      permissions: ContainerSASPermissions.parse('racwdl'),
      expiresOn: new Date(Date.now() + 3_600_000),
    });
    token = new URL(url).search;
    spark.conf.set('typespark.storage.azure.endpoint', azurite.endpoint);
  });
  afterAll(() => azurite.stop());
  beforeEach(() => {
    spark.conf.set(TOKEN_SETTING, token);
    spark.conf.set('typespark.storage.cache.limit', '1g');
    rmSync(cacheFolder('downloads'), { recursive: true, force: true });
    Object.assign(azurite.traffic, { requests: [], cuts: 0, refuses: () => false, answers: () => undefined });
  });

  it('reads the taxi folder through a listing of several pages, and a second time from the cache', async () => {
    spark.conf.set('fs.azure.list.max.results', '5');
    const frame = taxis();
    expect(await totals(frame)).toEqual(await totals(spark.read.parquet(LOCAL_TAXIS)));
    expect(azurite.traffic.requests.filter(({ url }) => url.includes('marker=')).length).toBeGreaterThanOrEqual(2);
    azurite.traffic.requests = [];
    await totals(frame);
    expect(fetchedBytes()).toBe(0);
  });

  const container = () => azurite.service.getContainerClient('data');
  const idsAt = async (path) => (await valuesOf(spark.read.parquet(path).orderBy('id'))).map(([id]) => id);
  const partitioned = (start, end) =>
    spark.range(start, end).selectExpr('id', 'id % 2 AS odd').write.partitionBy('odd');

  it('leaves the old rows alone when a token may write and not delete', async () => {
    const path = `${ROOT}/no-delete`;
    await partitioned(0, 2).parquet(path);
    const url = await container().generateSasUrl({
      permissions: ContainerSASPermissions.parse('racwl'),
      expiresOn: new Date(Date.now() + 3_600_000),
    });
    spark.conf.set(TOKEN_SETTING, new URL(url).search);
    await expect(partitioned(2, 4).parquet(path, 'overwrite')).rejects.toMatchObject({
      condition: 'STORAGE_ACCESS_DENIED',
    });
    expect(await idsAt(path)).toEqual([0, 1]);
  });

  it('has the old rows, the new ones, or says what it has, whichever request of an overwrite fails', async () => {
    const outcomes = new Set();
    for (let step = 1, count = Infinity; step <= count; step++) {
      const path = `${ROOT}/broken/${step}`;
      await partitioned(0, 2).parquet(path);
      count = 0;
      azurite.traffic.refuses = () => ++count === step;
      const { result: error } = await withNotices(() =>
        partitioned(2, 4)
          .parquet(path, 'overwrite')
          .catch((thrown) => thrown),
      );
      azurite.traffic.refuses = () => false;
      const left = /Delete (.*), or overwrite it again/.exec(error?.message)?.[1].split(', ') ?? [];
      for (const name of left) await container().deleteBlob(name);
      const hasNewRows = !error || /new files are all there/.test(error.message);
      expect(await idsAt(path)).toEqual(hasNewRows ? [2, 3] : [0, 1]);
      outcomes.add(`${hasNewRows} ${left.length}`);
      if (error) count = Infinity;
    }
    expect([...outcomes].sort()).toEqual(['false 0', 'true 0', 'true 1']);
  });

  it('passes over directories, deletes them last, and commits _SUCCESS after all else', async () => {
    const path = `${ROOT}/directories`;
    await partitioned(0, 2).parquet(path);
    for (const name of ['odd=1', 'odd=7'])
      await container().uploadBlockBlob(`directories/${name}`, '', 0, { metadata: { hdi_isfolder: 'true' } });
    expect(await idsAt(`${ROOT}/directories/odd=?/*`)).toEqual([0, 1]);
    azurite.traffic.requests = [];
    await partitioned(2, 3).parquet(path, 'overwrite');
    const changes = azurite.traffic.requests.filter(
      ({ method, url }) => method === 'DELETE' || url.includes('comp=blocklist'),
    );
    expect(changes.slice(-3).map(({ url }) => /[^/]+(?=\?)/.exec(url)[0])).toEqual(['odd=1', 'odd=7', '_SUCCESS']);
    expect(await idsAt(path)).toEqual([2]);
  });

  it('drops nested partitions where a directory can be deleted only when it is empty', async () => {
    const path = `${ROOT}/nested`;
    const write = (id) =>
      spark
        .range(id, id + 1)
        .selectExpr('id', 'id AS a', 'id AS b')
        .write.partitionBy('a', 'b')
        .parquet(path, 'overwrite');
    const names = async () => {
      const found = [];
      for await (const { name } of container().listBlobsFlat({ prefix: 'nested/' })) found.push(name);
      return found;
    };
    await write(1);
    for (const name of ['a=1', 'a=1/b=1'])
      await container().uploadBlockBlob(`nested/${name}`, '', 0, { metadata: { hdi_isfolder: 'true' } });
    const present = new Set(await names());
    azurite.traffic.answers = ({ method, url }) => {
      if (method !== 'DELETE') return undefined;
      const name = /data\/([^?]*)/.exec(decodeURIComponent(url))[1];
      if ([...present].some((other) => other.startsWith(`${name}/`))) return [409];
      present.delete(name);
      return undefined;
    };
    await write(2);
    expect(await names()).toEqual(['nested/_SUCCESS', expect.stringMatching(/^nested\/a=2\/b=2\/part/)]);
  });

  it('appends with a token that may not delete', async () => {
    const path = `${ROOT}/append-only`;
    const expiresOn = new Date(Date.now() + 3_600_000);
    const url = await container().generateSasUrl({ permissions: ContainerSASPermissions.parse('racwl'), expiresOn });
    spark.conf.set(TOKEN_SETTING, new URL(url).search);
    await partitioned(0, 2).parquet(path);
    await partitioned(2, 4).parquet(path, 'append');
    expect(await idsAt(path)).toEqual([0, 1, 2, 3]);
  });

  it('waits for as long as a busy account asks it to', async () => {
    let left = 6;
    azurite.traffic.answers = () => left-- > 0 && [left % 2 ? 429 : 503, { 'retry-after': '0' }];
    await partitioned(0, 2).parquet(`${ROOT}/busy`);
    expect(await idsAt(`${ROOT}/busy`)).toEqual([0, 1]);
    azurite.traffic.answers = () => [503, { 'retry-after': '3600' }];
    await expect(idsAt(`${ROOT}/busy`)).rejects.toThrow('asks for a wait of 3,600 seconds');
  });

  it.each([
    ['fs.azure.account.key', () => azurite.key],
    ['fs.azure.sas.fixed.token', () => token],
    [`fs.azure.sas.fixed.token.data.${HOST}`, () => token],
  ])('signs in by %s', async (setting, secret) => {
    spark.conf.unset(TOKEN_SETTING);
    spark.conf.set(setting, secret());
    const count = await spark.read
      .parquet(`${ROOT}/yellow/puYear=201?/puMonth=1`)
      .count()
      .finally(() => spark.conf.unset(setting));
    expect(count).toBe(await spark.read.parquet(join(LOCAL_TAXIS, 'puYear=2015/puMonth=1')).count());
  });

  it('writes a workbook as one blob, and spares its neighbours', async () => {
    const path = `${ROOT}/reports/a.xlsx`;
    await spark.range(1).write.excel(`${ROOT}/reports/b.xlsx`);
    await spark.range(2).write.excel(path);
    await expect(spark.range(3).write.excel(path)).rejects.toMatchObject({ condition: 'PATH_ALREADY_EXISTS' });
    await expect(spark.range(3).write.excel(`${ROOT}/reports`, 'overwrite')).rejects.toThrow(/is a folder/);
    await spark.range(5, 7).write.excel(path, 'overwrite');
    expect(await valuesOf(spark.read.excel(`${ROOT}/reports`, { header: true }))).toEqual([[5], [6], [0]]);
  });

  it.each(['puMonth = 3', "tpepPickupDateTime BETWEEN '2015-03-05' AND '2015-03-20'"])(
    'downloads one file for %s',
    async (condition) => {
      expect(await totals(taxis().where(condition))).toEqual(
        await totals(spark.read.parquet(LOCAL_TAXIS).where(condition)),
      );
      const downloads = azurite.traffic.requests.filter(({ bytes }) => bytes > 100_000);
      expect(downloads.map(({ url }) => /puMonth=\d+/.exec(url)[0])).toEqual(['puMonth=3']);
    },
  );

  it('keeps the cache within its limit', async () => {
    spark.conf.set('typespark.storage.cache.limit', '1m');
    await totals(taxis());
    const folder = cacheFolder('downloads');
    const sizes = existsSync(folder) ? readdirSync(folder).map((name) => statSync(join(folder, name)).size) : [];
    expect(sizes.reduce((sum, size) => sum + size, 0)).toBeLessThanOrEqual(2 ** 20);
  });

  it('goes on after a connection is cut in mid-download, and says so when every one is', async () => {
    azurite.traffic.cuts = 2;
    expect(await totals(taxis())).toEqual(await totals(spark.read.parquet(LOCAL_TAXIS)));
    expect(azurite.traffic.cuts).toBe(0);
    rmSync(cacheFolder('downloads'), { recursive: true });
    azurite.traffic.cuts = Infinity;
    await expect(totals(taxis())).rejects.toThrow(/FAILED_READ_FILE.*parquet/);
  });

  it('writes, appends and overwrites, and keeps the old data when an overwrite fails', async () => {
    const path = `abfss://data@${ACCOUNT}.dfs.core.windows.net/out put`;
    const ids = async () => (await valuesOf(spark.read.csv(path, { inferSchema: true }).orderBy('_c0'))).flat();
    await spark.range(2).write.csv(path);
    await expect(spark.range(2).write.csv(path)).rejects.toThrow(/PATH_ALREADY_EXISTS/);
    await spark.range(2, 3).write.mode('append').csv(path);
    expect(await ids()).toEqual([0, 1, 2]);
    azurite.traffic.refuses = ({ url }) => url.includes('comp=blocklist');
    await expect(spark.range(7, 8).write.mode('overwrite').csv(path)).rejects.toThrow(/out put/);
    azurite.traffic.refuses = () => false;
    expect(await ids()).toEqual([0, 1, 2]);
    await spark.range(7, 8).write.mode('overwrite').csv(path);
    expect(await ids()).toEqual([7]);
  });

  it('names the setting for a wrong token, and never shows the token', async () => {
    spark.conf.set(TOKEN_SETTING, token.replace(/sig=[^&]*/, 'sig=hushhush'));
    const error = await taxis()
      .count()
      .catch((thrown) => thrown);
    expect(error.message).toContain(TOKEN_SETTING);
    const settings = await spark.sql('SET').collect();
    expect(inspect([error, settings], { depth: null, showHidden: true })).not.toContain('hushhush');
  });

  it('reads with an account key, and anonymously where the token is empty', async () => {
    const { containerClient: open } = await azurite.service.createContainer('open', { access: 'container' });
    await open.getBlockBlobClient('a.txt').uploadData(Buffer.from('hello'));
    spark.conf.set(`fs.azure.sas.open.${HOST}`, '');
    expect(await spark.sparkContext.textFile(`wasbs://open@${HOST}/a.txt`).collect()).toEqual(['hello']);
    spark.conf.unset(TOKEN_SETTING);
    await expect(taxis().count()).rejects.toThrow(/No credentials are set/);
    spark.conf.set(`fs.azure.account.key.${HOST}`, azurite.key);
    expect(await taxis().count()).toBe(146_106);
  });
});
