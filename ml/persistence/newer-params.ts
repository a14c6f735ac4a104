import type { Params } from '../params/params.js';

/** Trees and k-means gained these in Spark 4.3. An older Spark refuses a model that names one, though only a fit reads them. */
const NEWER_PARAMS = ['pruneTree', 'intermediateStorageLevel'];

export function isNewerParam(name: string): boolean {
  return NEWER_PARAMS.includes(name);
}

/** A copy of a model on which none of those params is set. */
export function withoutNewerParams<Stage extends Params>(model: Stage): Stage {
  const given = NEWER_PARAMS.filter((name) => name in model.givenParams());
  return given.reduce((copy, name) => copy.clear(name), model.copy());
}
