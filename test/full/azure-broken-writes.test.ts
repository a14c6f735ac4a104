import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { AZURE_ENDPOINT, Settings } from '../../spark/plan/settings.js';
import { ACCOUNT, startAzurite } from '../support/azurite.js';
import { MODES, SEED, rowsAt, scenario, writeFiles } from '../support/broken-writes.js';
import { withNotices } from '../support/spark.js';

const ROOT = `wasbs://data@${ACCOUNT}.blob.core.windows.net`;
const settings = new Settings();
let azurite, container;

const mend = () => Object.assign(azurite.traffic, { refuses: () => false, losesAnswer: () => false });

/** What other programs take for data, and the journals. */
async function blobsIn(folder) {
  const names = [];
  for await (const { name } of container.listBlobsFlat({ prefix: folder })) names.push(name);
  return names.filter((name) => !name.endsWith('_SUCCESS'));
}

beforeAll(async () => {
  azurite = await startAzurite();
  container = (await azurite.service.createContainer('data')).containerClient;
  settings.set(AZURE_ENDPOINT, azurite.endpoint);
  settings.set('fs.azure.account.key', azurite.key);
});
beforeEach(mend);
afterAll(() => azurite.stop());

/** A network that is lost from a step on leaves what a kill at that step would. */
const FAULTS = {
  'an answer is lost': { refuses: () => false, losesAnswer: (count, step) => count === step },
  'the network is lost': { refuses: (count, step) => count > step, losesAnswer: (count, step) => count === step },
};

it.each(MODES.flatMap((mode) => Object.keys(FAULTS).map((fault) => [mode, fault])))(
  'in mode %s, a reader has the old rows or the new, at whichever request %s',
  async (mode, fault) => {
    const { before, after, prepare, write } = scenario(mode, settings, SEED);
    const outcomes = new Set();
    let folder, path, rows;
    for (let step = 1, count = 0; count >= step - 1; step++) {
      // A table that still has its old rows serves for the next step.
      if (String(rows) !== String(before) || step === 1) {
        folder = `${mode}/${fault}/${step}/`;
        path = `${ROOT}/${folder}table`;
        await prepare(path);
      }
      count = 0;
      azurite.traffic.refuses = () => FAULTS[fault].refuses(++count, step);
      azurite.traffic.losesAnswer = () => FAULTS[fault].losesAnswer(count, step);
      const { result: error } = await withNotices(() => write(path).catch((thrown) => thrown));
      mend();
      rows = await rowsAt(path, settings);
      const message = error?.message ?? '';
      if (/at its last step|either the old one or the new/.test(message)) expect([before, after]).toContainEqual(rows);
      else expect(rows, message).toEqual(!error || /new files are all there/.test(message) ? after : before);
      outcomes.add(String(rows));
      const blobs = await blobsIn(folder);
      if (!/other programs/.test(message))
        expect(blobs.filter((name) => !name.includes('_typespark'))).toHaveLength(rows.length);
      if (blobs.length === rows.length) continue;
      await writeFiles(path, 'append', {}, settings);
      await container.deleteBlob(`${folder}table/_SUCCESS`);
      expect([await rowsAt(path, settings), (await blobsIn(folder)).length]).toEqual([rows, rows.length]);
    }
    expect(outcomes).toEqual(new Set([String(before), String(after)]));
  },
);

async function leavePending(folder) {
  const journal = JSON.stringify({ isCommitted: false, added: ['a', 'b'], replaced: [] });
  await container.uploadBlockBlob(`${folder}/_typespark-journal-0123456789abcdef-1-a`, journal, journal.length);
  await container.uploadBlockBlob(`${folder}/a`, 'half', 4);
  return `${ROOT}/${folder}`;
}

it("leaves another machine's unfinished write alone for an hour", async () => {
  const path = await leavePending('elsewhere');
  await writeFiles(path, 'append', { c: 'mine' }, settings);
  expect([await rowsAt(path, settings), (await blobsIn('elsewhere')).length]).toEqual([['mine'], 3]);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_700_000 });
  await writeFiles(path, 'append', {}, settings).finally(() => vi.useRealTimers());
  expect(await blobsIn('elsewhere')).toEqual(['elsewhere/c']);
});

it("takes the place of another machine's unfinished write that has the same names", async () => {
  const path = await leavePending('again');
  await writeFiles(path, 'error', { a: 'one', b: 'two' }, settings);
  expect([await rowsAt(path, settings), await blobsIn('again')]).toEqual([
    ['one', 'two'],
    ['again/a', 'again/b'],
  ]);
});
