import { existsSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Settings } from '../../../spark/plan/settings.js';
import { MODES, SEED, rowsAt, scenario, writeFiles } from '../../support/broken-writes.js';
import { scanner, withFaultyDisk } from '../../support/faulty-disk.js';
import { folderWith } from '../../support/files.js';
import { withLinks } from '../../support/platform.js';
import { withNotices } from '../../support/spark.js';

// No pause between tries takes any time here.
vi.mock('node:timers/promises', async (original) => ({ ...(await original()), setTimeout: async () => undefined }));
vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');

const settings = new Settings();
const hiddenIn = (parent) => readdirSync(parent, { recursive: true }).filter((name) => name.includes('.typespark'));
const entriesOf = (parent, withFolders) =>
  readdirSync(parent, { recursive: true })
    .filter((name) => !name.includes('.typespark') && (withFolders || statSync(join(parent, name)).isFile()))
    .sort();
const writeBeside = (parent) => withNotices(() => writeFiles(join(parent, 'other'), 'overwrite', {}, settings));

/** Whether change number `count` fails. A disk that fails from a step on leaves what a kill at that step would. */
const FAULTS = {
  'one change fails': (count, step) => count === step && 'EIO',
  'the disk is lost': (count, step) => count >= step && 'EIO',
  'a file is held for a moment': (count, step, call) =>
    count >= step && count < step + 2 && ['rename', 'rm'].includes(call) && 'EBUSY',
};

async function prepared(mode, seed) {
  const parent = folderWith();
  const path = join(parent, 'table');
  const plan = scenario(mode, settings, seed);
  await plan.prepare(path);
  const attempt = async (codeFor) => {
    const { result: error, notices } = await withNotices(() =>
      withFaultyDisk(codeFor, () => plan.write(path).catch((thrown) => thrown)),
    );
    return { error, notices };
  };
  return { ...plan, parent, path, attempt };
}

it.each(MODES.flatMap((mode) => Object.keys(FAULTS).map((fault) => [mode, fault])))(
  'in mode %s, a reader has the old rows or the new, at whichever step %s',
  async (mode, fault) => {
    const outcomes = new Set();
    for (let step = 1, count = 0; count >= step - 1; step++) {
      const { before, after, parent, path, attempt } = await prepared(mode, SEED + (fault === 'the disk is lost'));
      // From a disk that is lost, not even an empty folder can be taken back.
      const withFolders = fault !== 'the disk is lost';
      const entries = entriesOf(parent, withFolders);
      count = 0;
      const { error, notices } = await attempt((call) => FAULTS[fault](++count, step, call));
      if (error) expect(error.message).toMatch(/What was there is unchanged|ended half way/);
      if (/unchanged/.test(error?.message)) expect(entriesOf(parent, withFolders)).toEqual(entries);
      if (!error && hiddenIn(parent).length > 0)
        expect(notices).toEqual([expect.stringMatching(/could not be removed/)]);
      expect((await withNotices(() => rowsAt(path, settings))).result).toEqual(error ? before : after);
      await writeBeside(parent);
      expect(hiddenIn(parent)).toEqual([]);
      expect(await rowsAt(path, settings)).toEqual(error ? before : after);
      outcomes.add(error ? 'old' : 'new');
    }
    expect([...outcomes].sort()).toEqual(fault.includes('held') ? ['new'] : ['new', 'old']);
  },
);

/** Lets so many renames through, and no more. */
const renames = (left) => (call) => call === 'rename' && left-- <= 0 && 'EIO';

it('says what a folder has and lacks when a write cannot be undone, and so does a reader', async () => {
  const { before, path, attempt } = await prepared('overwritePartitions', 2);
  const { error } = await attempt(renames(2));
  const state = /lacks p=1, now in (\S+), and has the new files p=1\/new-0\./;
  expect(readdirSync(join(state.exec(error.message)[1], 'p=1'))).toEqual(['old-1']);
  expect(readdirSync(join(path, 'p=1'))).toEqual(['new-0']);
  await expect(withFaultyDisk(renames(0), () => rowsAt(path, settings))).rejects.toThrow(state);
  await expect(withFaultyDisk(renames(0), () => writeFiles(path, 'append', {}, settings))).rejects.toThrow(state);
  await expect(withFaultyDisk(renames(1), () => rowsAt(path, settings))).rejects.toThrow(/lacks p=1, now in \S+\. /);
  expect(await withNotices(() => rowsAt(path, settings))).toEqual({
    result: before,
    notices: [expect.stringContaining('The old data has been put back')],
  });
});

withLinks(it)('puts back a folder that is read through a link', async () => {
  const { before, path, attempt } = await prepared('overwrite');
  const link = join(folderWith(), 'link');
  symlinkSync(path, link);
  await attempt(renames(1));
  expect(existsSync(path)).toBe(false);
  expect((await withNotices(() => rowsAt(link, settings))).result).toEqual(before);
});

it.each(MODES.map((mode, index) => [mode, ['EPERM', 'EBUSY', 'EACCES'][index % 3]]))(
  'in mode %s, outlasts a scanner that opens every file (%s)',
  async (mode, code) => {
    const { after, parent, path, attempt } = await prepared(mode);
    expect(await attempt(scanner(code))).toEqual({ error: undefined, notices: [] });
    expect([await rowsAt(path, settings), hiddenIn(parent)]).toEqual([after, []]);
  },
);

it('names the likely cause when a file stays open in another program', async () => {
  const { before, path, attempt } = await prepared('single file');
  const { error } = await attempt((call) => call === 'rename' && 'EPERM');
  expect(error.message).toMatch(/unchanged.*no other program has it open/);
  expect(await rowsAt(path, settings)).toEqual(before);
});

it('never brings back old data that could not be removed', async () => {
  const { parent, path, attempt } = await prepared('overwritePartitions');
  const holdsOld = (call, file) => call === 'rm' && file.endsWith('-old') && existsSync(file) && 'EPERM';
  expect(await attempt(holdsOld)).toEqual({
    error: undefined,
    notices: [expect.stringMatching(/-old is no longer needed, but could not be removed \(EPERM\)/)],
  });
  await withNotices(() => withFaultyDisk(holdsOld, () => writeFiles(path, 'overwrite', { last: 'last' }, settings)));
  expect((await writeBeside(parent)).notices).toEqual([]);
  expect([await rowsAt(path, settings), hiddenIn(parent)]).toEqual([['last'], []]);
});
