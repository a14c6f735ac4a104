import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A new folder with these files, which goes when the test run ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(process.env.TYPESPARK_TEST_FOLDER, 'files-'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
