import { expect, it } from 'vitest';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel({
  env: { TYPESPARK_STORAGE_ROOT: 'https://account.example/data?sv=1&sig=s3cret-environment' },
});
const ZONE = "spark.conf.get('spark.sql.session.timeZone')";
const inZone = (zone) => JSON.stringify({ conf: { 'spark.sql.session.timeZone': zone } });

it('has no session until a cell needs one', async () => {
  expect(await notebook.value('%%info')).toContain('No active sessions');
});

it('configures a session with no state without -f, and says which keys do not apply', async () => {
  const body = {
    name: 'mine',
    executorMemory: '4g',
    cnof: {},
    conf: { 'spark.executor.cores': 2, 'spark.sql.session.timeZone': 'Asia/Tokyo' },
  };
  await notebook.run('%%configure\n{}');
  const cell = await notebook.run(`%%configure\n${JSON.stringify(body)}`);
  expect(cell.displays[0]['text/plain']).toMatch(
    /do not apply.*executorMemory, cnof \(.*`conf`.*\), spark.executor.cores\.$/,
  );
  expect(cell.text).toMatch(/Asia\/Tokyo[^]*\n1 +mine +embedded/);
  expect(await notebook.value(ZONE)).toBe("'Asia/Tokyo'");
});

it('needs -f once there is state, and then keeps only the local scope', async () => {
  await notebook.run(
    "const old = 1; spark.range(1).createTempView('v'); setInterval(() => (globalThis as any).beats++, 5);",
  );
  await notebook.run('%%local\nconst kept = 2');
  expect(await notebook.fail(`%%configure\n${inZone('UTC')}`)).toContain('Add -f');
  await notebook.run(`%%configure -f\n${inZone('Europe/Paris')}`);
  expect([await notebook.value(ZONE), await notebook.value('%%local\nkept')]).toEqual(["'Europe/Paris'", '2']);
  expect(await notebook.fail('old')).toContain("Cannot find name 'old'");
  expect(await notebook.fail('%sql SELECT * FROM v')).toContain('TABLE_OR_VIEW_NOT_FOUND');
  expect(
    await notebook.value(
      'const all: any = globalThis; all.beats = 0; await new Promise((done) => setTimeout(done, 50)); all.beats',
    ),
  ).toBe('0');
});

it.each([
  ['{ conf: 1 }', 'takes JSON'],
  ['[]', 'a JSON object'],
  ['{ "conf": { "a": {} } }', 'The setting a must be'],
  [inZone('Mars/Olympus'), 'not a time zone'],
])('refuses the body %s, and loses nothing', async (body, message) => {
  await notebook.run('const safe = 1');
  expect(await notebook.fail(`%%configure -f\n${body}`)).toContain(message);
  expect(await notebook.value('safe')).toBe('1');
});

it('keeps its settings through the loss of the process', async () => {
  await notebook.fail('process.exit(1)');
  expect(await notebook.value(ZONE)).toBe("'Europe/Paris'");
});

it('shows no secret in %%info or %%logs', async () => {
  const conf = {
    'fs.azure.account.key.acct.blob.core.windows.net': 's3cret1',
    'fs.azure.sas.data.acct.blob.core.windows.net': 'sv=1&sig=s3cret2',
    'my.Password': 's3cret3',
    'my.url': 'https://user:s3cret4@host.example/path',
    'my.repository': 'https://s3cret5@host.example/path',
    'my.cluster': 'sc://host.example:443/;use_ssl=true;token=s3cret6',
    'my.storage': 'DefaultEndpointsProtocol=https;AccountName=acct;AccountKey=s3cret7==',
    'my.options': '-Dx=1 -Ddb.password="s3cret 8" {"client_secret": "s3cret9"} Bearer s3cret10',
    'spark.hadoop.fs.azure.account.oauth2.client.secret.a.dfs.core.windows.net': 's3cret-entra',
    'my.jdbc': 'jdbc:sqlserver://host.example;user=me;password=s3cret11',
    'my.query': '?sv=1&sig=s3cret12',
    'my.folder': 'wasbs://data@acct.blob.core.windows.net/trips',
  };
  const configured = await notebook.run(`%%configure -f\n${JSON.stringify({ conf })}`);
  await notebook.run("spark.conf.set('later.token', 's3cret13')");
  await notebook.fail("throw new Error('s3cret14')");
  await notebook.fail("%sql SELECT 's3cret15' FROM nowhere");
  const [info, logs] = [await notebook.run('%%info'), await notebook.run('%%logs')];
  expect(JSON.stringify([configured.outputs, info.outputs, logs.outputs])).not.toContain('s3cret');
  expect(info.text).toContain('wasbs://data@acct.blob.core.windows.net/trips');
  expect(info.text).toContain('https://account.example/data?[hidden]');
  expect(logs.stdout).toMatch(
    /ended with exit code 1[^]*Session 0 stopped[^]*Session 1 started[^]*In\[\d+\] ended with TABLE_OR_VIEW_NOT_FOUND/,
  );
});

it('deletes one session by its ID, with -f', async () => {
  await notebook.run(
    "import { SparkSession } from 'typespark'; const second = SparkSession.builder.appName('second').create();",
  );
  const [, id] = /\n(\d+) +second .*✔/.exec(await notebook.value('%%info'));
  expect(await notebook.fail(`%%delete -s ${id}`)).toContain('Add -f');
  expect(await notebook.fail('%%delete -f -s 99')).toContain('no session 99');
  await notebook.run(`%%delete -f -s ${id}`);
  expect(await notebook.value('%%info')).not.toContain('second');
  expect(await notebook.fail('second.range(1).count()')).toContain('has been stopped');
  expect(await notebook.value('spark.range(2).count()')).toBe('2');
});

it('cleans up all sessions, with -f, and starts another on demand', async () => {
  expect(await notebook.fail('%%cleanup')).toContain('Add -f');
  await notebook.run('%%cleanup -f');
  expect(await notebook.value('%%info')).toContain('No active sessions');
  expect(await notebook.fail('second')).toContain('Cannot find name');
  expect(await notebook.value('spark.range(2).count()')).toBe('2');
});
