import { resolve } from 'node:path';
import { FolderStore } from './folder-store.js';
import { MlflowStore } from './mlflow-store.js';
import type { Store } from './records.js';

/** It holds a folder for each workspace. */
export const DEFAULT_FOLDER = 'typespark-workspaces';

export function openStore(folder: string, trackingUri = process.env.MLFLOW_TRACKING_URI): Store {
  return trackingUri ? new MlflowStore(trackingUri) : new FolderStore(resolve(folder));
}
