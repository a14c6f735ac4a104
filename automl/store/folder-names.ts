/** Names as folders. A workspace may be copied to another system, so a new name must suit them all. */
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isPlainName } from '../options.js';
import { visibleNames } from './files.js';

/** Windows takes these for devices, with any extension. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Equal for names that are one file on macOS or Windows. */
export const folded = (name: string): string => name.normalize().toUpperCase().toLowerCase();

/** The names that have a folder here. Anything else, such as `desktop.ini`, is passed over. */
export async function folderNames(parent: string): Promise<string[]> {
  const names: string[] = [];
  for (const entry of await visibleNames(parent)) {
    // Some disks of macOS give accents back as characters of their own.
    const name = entry.normalize();
    const info = await stat(join(parent, entry)).catch(() => undefined);
    if (isPlainName(name) && info?.isDirectory()) names.push(name);
  }
  return names;
}

/** The entry for a name. The disk is not asked for it, since it may answer with one in another letter case. */
export async function findEntry(parent: string, name: string): Promise<string | undefined> {
  const entries = await visibleNames(parent);
  return entries.includes(name) ? name : entries.find((entry) => entry.normalize() === name.normalize());
}

export function checkNotDevice(what: string, name: string): void {
  if (DEVICE_NAME.test(name))
    throw new RangeError(`"${name}" cannot name ${what}, since Windows keeps that name for a device.`);
}

/** The entry for a name, which may be a new one. */
export async function entryToWrite(parent: string, what: string, name: string): Promise<string> {
  const found = await findEntry(parent, name);
  if (found) return found;
  checkNotDevice(what, name);
  // Another kernel may have made this very name since.
  const twin = (await visibleNames(parent)).find(
    (entry) => folded(entry) === folded(name) && entry.normalize() !== name.normalize(),
  );
  if (!twin) return name;
  throw new RangeError(
    `"${name}" cannot name ${what} beside "${twin}": on macOS and Windows they would be one folder. Use that name, or another.`,
  );
}
