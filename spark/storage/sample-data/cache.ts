import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { output } from '../../../display/output.js';
import { cacheFolder } from '../cache-folder.js';
import { discard, retryWhileHeld } from '../stores/held-files.js';
import { foodInspections } from './food-inspections.js';
import { buildings, hvacReadings } from './hvac.js';
import { taxiTrips } from './taxi-trips.js';

/** Raise it when a generator changes, so that no cache keeps the old files. */
const VERSION = 1;

const FILES: Readonly<Record<string, () => string | Promise<Uint8Array>>> = {
  'HdiSamples/HdiSamples/FoodInspectionData/Food_Inspections1.csv': () =>
    foodInspections({ seed: 1, count: 4000, firstId: 100_000 }),
  'HdiSamples/HdiSamples/FoodInspectionData/Food_Inspections2.csv': () =>
    foodInspections({ seed: 2, count: 2700, firstId: 500_000 }),
  'HdiSamples/HdiSamples/SensorSampleData/hvac/HVAC.csv': hvacReadings,
  'HdiSamples/HdiSamples/SensorSampleData/building/building.csv': buildings,
  ...Object.fromEntries(
    Array.from({ length: 12 }, (_, index) => [
      `nyctlc/yellow/puYear=2015/puMonth=${index + 1}/part-0.parquet`,
      () => taxiTrips(index + 1),
    ]),
  ),
};

let announced = false;

/** Renamed into place, so that another kernel never reads half a file. */
async function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const partial = join(dirname(path), `.${randomUUID()}`);
  try {
    await writeFile(partial, contents);
    await retryWhileHeld(() => rename(partial, path));
  } finally {
    await discard(partial);
  }
}

/** Where a path of the sample data is. The files that it may name are generated on first use. */
export async function sampleDataPath(relative: string): Promise<string> {
  const root = cacheFolder(`sample-data-${VERSION}`);
  const beforeGlob = join(root, relative.replace(/[*?[{].*/s, ''));
  const wanted = Object.entries(FILES).filter(([file]) => join(root, file).startsWith(beforeGlob));
  for (const [file, generate] of wanted)
    if (!existsSync(join(root, file))) await writeWhole(join(root, file), await generate());
  if (wanted.length > 0 && !announced) {
    announced = true;
    output().notice(
      'wasb:/// holds generated sample data, not real records. Set TYPESPARK_STORAGE_ROOT to read your own files.',
    );
  }
  return join(root, relative);
}
